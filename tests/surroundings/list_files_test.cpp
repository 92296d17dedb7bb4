// `primes --output` and `tuplets --list --output`.

#include <csignal>
#include <random>

#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

std::string contents(const std::string& file) { return read_file(file, 1 << 30).value(); }

}  // namespace

TEST_CASE("a list goes on from any byte of its file") {
  const Site site;
  const std::string question =
      GENERATE("primes 1e6", "primes 2^64 -d 1e5", "primes 24 28", "tuplets twins 2e7 --list",
               "tuplets triplets 11 1000037 --list --by largest", "tuplets sextuplets 1e9 --list",
               "tuplets quintuplets 3 --list --by largest");
  const std::string whole = site.run(question).out;
  std::mt19937 random(1);
  std::vector<std::size_t> cuts{0, 1, 2, 17'000, 21'000, whole.size() - 1, whole.size()};
  for (int i = 0; i < 6; ++i) cuts.push_back(random() % (whole.size() + 1));
  for (const std::size_t cut : cuts) {
    CAPTURE(question, cut);
    const std::string file = site.scratch.write("list", whole.substr(0, cut));
    const Finished finished = site.run(question + " --output " + file);
    CHECK(finished.status == 0);
    CHECK(finished.out.empty());
    CHECK((contents(file) == whole));
  }
}

TEST_CASE("a list goes on after kill -9, to the file of an unbroken run") {
  const Site site;
  const std::string file = site.scratch / "list";
  const auto [question, size] = GENERATE(
      table<std::string, std::string>({{"primes 1e15 -d 4e8 --threads 1", "about 197 MB"},
                                       {"tuplets twins 1e15 -d 3e9 --list --threads 1", "about 113 MB"}}));
  const auto first = site.start(question + " --output " + file);
  std::error_code missing;
  REQUIRE(eventually([&] { return std::filesystem::file_size(file, missing) > 100'000 && !missing; }));
  first->signal(SIGSTOP);
  check_refused(site.run(question + " --output " + file), 1, "another process is writing");
  crash(*first);
  CHECK(mentions(first->err(), size));
  CHECK(mentions(site.run(question + " --output " + file).err, "Going on with"));
  site.answer(question + " --output " + file + ".unbroken");
  CHECK(Process({"cmp", file, file + ".unbroken"}).wait().status == 0);
}

TEST_CASE("a file that is not that list is left as it is") {
  const Site site;
  std::string with_a_hole = site.run("primes 9e5").out;
  with_a_hole.erase(with_a_hole.rfind("\n899939"), 7);
  for (const std::string& text :
       Words{"my notes\n", "2\n3\n7\n", std::string(100'000, 'x'), site.run("primes 3 9e5").out,
             site.run("primes 2e6").out, site.run("primes 1e6+100").out, site.run("primes 9e5 --json").out,
             site.run("primes 9e5").out + "end", with_a_hole}) {
    const std::string file = site.scratch.write("list", text);
    check_refused(site.run("primes 1e6 --output " + file), 2, "is not the start of this list");
    CHECK((contents(file) == text));
  }
  const std::string cousins = site.run("tuplets cousins 1e5 --list").out;
  const std::string file = site.scratch.write("list", cousins);
  check_refused(site.run("tuplets twins 1e6 --list --output " + file), 2, "is not the start of this list");
  CHECK((contents(file) == cousins));
  check_refused(site.run("primes 1e6 --output /dev/null"), 2, "no ordinary file");
}

TEST_CASE("a list that its disk cannot hold is refused at once") {
  const Site site;
  check_refused_in_one_line(site.run("primes 1e18 --output " + site.scratch / "list"), "its disk has", 1);
  CHECK_FALSE(std::filesystem::exists(site.scratch / "list"));
}

TEST_CASE("a list that fills its disk on the way ends on a whole line, and goes on from there") {
  Site site;
  const std::string question = GENERATE("primes 1e6", "tuplets twins 2e6 --list");
  const std::string whole = site.run(question).out;
  const std::string file = site.scratch / "list";
  for (const std::size_t room : {1, 100'004, 150'001}) {
    REQUIRE(whole[room - 1] != '\n');
    site.launcher = {"prlimit", "--fsize=" + std::to_string(room)};
    CHECK(site.run(question + " --output " + file + " --quiet").status == 1);
    CHECK((contents(file) == whole.substr(0, whole.rfind('\n', room - 1) + 1)));
  }
  site.launcher.clear();
  site.answer(question + " --output " + file);
  CHECK((contents(file) == whole));
}
