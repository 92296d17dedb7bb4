// What users of primesieve, primecount and the OEIS type.

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

TEST_CASE("one number means up to it, and options have their usual letters") {
  const Site site;
  CHECK(site.answer("count 1e8") == "5761455");
  CHECK(site.answer("primes 12") == "2\n3\n5\n7\n11");
  CHECK(site.answer("count 0xFFFF -t4") == "6542");
  CHECK(site.answer("-t 2 count 100 --dist 100") == "21");
  CHECK(site.answer("primes 100 -d3") == "101\n103");
  CHECK(site.run("count 100 -q").err.empty());
  check_refused_in_one_line(site.run("count 1 5 -d 4"), "not both");
  check_refused_in_one_line(site.run("count 1e24 -d 1"), "too large");
  check_refused_in_one_line(site.run("count 9 -t0"), "--threads");
}

TEST_CASE("next and prev") {
  const Site site;
  for (const auto& [line, prime] :
       std::vector<std::pair<std::string, std::string>>{{"next 0", "2"},
                                                        {"next 2", "3"},
                                                        {"prev 3", "2"},
                                                        {"next 2^64", "18446744073709551629"},
                                                        {"prev 2^64", "18446744073709551557"},
                                                        {"prev 1e24", "999999999999999999999743"},
                                                        {"next 1693182318746371", "1693182318747503"},
                                                        {"prev 1693182318747503", "1693182318746371"}}) {
    CHECK(site.answer(line) == prime);
  }
  check_refused_in_one_line(site.run("prev 2"), "no prime");
  check_refused_in_one_line(site.run("next 999999999999999999999743"), "beyond 1e24");
}

TEST_CASE("pi takes several numbers, and reads them all before it answers") {
  const Site site;
  CHECK(site.answer("pi 10 1e3+9 --quiet 2e9") == "4\n169\n98222287");
  CHECK(split(site.answer("pi 10 100 --json"), '\n').size() == 2);
  CHECK(site.answer("submit pi 10 100") == "1\n2");
  check_refused_in_one_line(site.run("pi 10 ten"), "ten");
}

TEST_CASE("a table at powers has the rows of a plain table there") {
  const Site site;
  const std::string step = GENERATE("x10", "x2");
  const std::string tasks = GENERATE("", " --task-size 700");
  const Words plain = split(site.answer("table 5 3000 --step 1 --mod 8"), '\n');
  Words expected{plain[0]};
  for (std::size_t x = 1; x < 3000; x *= step == "x2" ? 2 : 10) {
    if (x > 5) expected.push_back(plain.at(x - 5));
  }
  expected.push_back(plain.back());
  CHECK(split(site.answer("table 5 3000 --mod 8 --step " + step + tasks), '\n') == expected);
  if (!tasks.empty())
    CHECK(split(site.run("verify - --recompute 9", site.run("export 2").out).out, '\n') == expected);
}

TEST_CASE("a b-file has π at the powers alone, and sieves nothing") {
  const Site site;
  CHECK(site.answer("table 5000 --step x10 --format bfile") == "0 0\n1 4\n2 25\n3 168");
  CHECK(site.answer("table 2^20 2^22 --step x2 --format bfile") ==
        "21 " + peer_pi("2097152") + "\n22 " + peer_pi("4194304"));
  const std::string whole = site.answer("table 1e24 --step x10 --format bfile");
  CHECK(whole.ends_with("\n24 18435599767349200867866"));
  CHECK(site.answer("wait " + site.answer("submit table 1e24 --step x10 --format bfile")) == whole);
  CHECK(site.run("verify -", site.run("export 1").out).out == whole + "\n");
  CHECK(site.run("checkpoint import - --base 10", whole).status == 0);
  check_refused(site.run("wait 1 --format tsv"), 2, "were not counted");
  check_refused_in_one_line(site.run("table 100 --step 10 --format bfile"), "needs --step x10");
  check_refused_in_one_line(site.run("table 100 --step x3"), "x10 and x2");
}

TEST_CASE("count --mod shows its classes on standard error") {
  const Finished finished = Site().run("count 100 --mod 4 --quiet");
  CHECK(finished.out == "25\n");
  CHECK(finished.err == "1 mod 4: 11\n3 mod 4: 13\n");
}

TEST_CASE("the words of other programs point to what was meant") {
  for (const auto& [line, meant] :
       std::vector<std::pair<std::string, std::string>>{{"twins 1e9", "tuplets twins"},
                                                        {"primepi 1e9", "primeherd pi X"},
                                                        {"count 1e9 -c2", "tuplets twins"},
                                                        {"1e9 -c2", "tuplets twins"},
                                                        {"pi 1e9 --status", "`primeherd status`"},
                                                        {"1e9", "`primeherd pi 1e9`"}}) {
    check_refused_in_one_line(Site().run(line), meant);
  }
}

TEST_CASE("an unknown command is named as the fault, and not the words after it") {
  const Site site;
  for (const char* line :
       {"frob 1", "frob twins 100", "frob 1 --status", "checkpoint frob 1 -c", "submit frob 1"})
    check_refused_in_one_line(site.run(line), "unknown command \"frob\"");
  check_refused_in_one_line(site.run("stauts 1"), "Did you mean status?");
  check_refused_in_one_line(site.run("--frob 1"), "unknown option --frob");
}

}  // namespace
}  // namespace primeherd::testing
