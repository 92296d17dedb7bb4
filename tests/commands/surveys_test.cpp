// `tuplets` and `gaps`, on one machine and in a herd.

#include <fmt/format.h>

#include <csignal>
#include <primesieve.hpp>

#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

/// At once, and through the queue in small tasks.
void check_both_ways(const Cases& cases) {
  for (const auto& [question, expected] : cases) {
    CAPTURE(question);
    const Site site;
    CHECK(site.answer(question) == expected);
    CHECK_FALSE(std::filesystem::exists(site.state()));
    CHECK(site.answer(question + " --task-size 17") == expected);
  }
}

TEST_CASE("known tuplets and gaps") {
  const Site site;
  for (const auto& [question, expected] :
       Cases{{"tuplets twins 30", "5"},
             {"tuplets twins 0 30 --by largest", "4"},
             {"tuplets sextuplets 7 7", "1"},
             {"tuplets 0,4,6 1e8", "55556"},
             {"tuplets 0,210,420 1e15 --dist 1e7", "4160"},
             {"tuplets 0,2,6,12 2^64-1e7 -d 2e7", "51"},
             {"tuplets sextuplets 156502671571374757-1e3 -d2e3", "0"},
             {"tuplets sextuplets 1e24-1e3 1e24 --list", ""},
             {"gaps 18361375334787046697 -d 0 --min 1000", "1550 34.9439 18361375334787046697"},
             {"gaps 24 28", "gap\tcount\tfirst\tmerit"}}) {
    CAPTURE(question);
    CHECK(site.answer(question) == expected);
  }
}

TEST_CASE("tuplets are listed and tabulated in every format, wherever tasks end") {
  check_both_ways({
      {"tuplets triplets 6 41 --list", "7 11 13\n11 13 17\n13 17 19\n17 19 23\n37 41 43\n41 43 47"},
      {"tuplets twins 6 30 --list --by largest --json",
       "[\n[\"5\",\"7\"],\n[\"11\",\"13\"],\n[\"17\",\"19\"]\n]"},
      {"tuplets twins 32 40 --list --json", "[]"},
      {"tuplets twins 5 30 --step 12", "x\tcount\n17\t3\n29\t4\n30\t4"},
      {"tuplets twins 5 5 --step 1", "x\tcount\n5\t1"},
      {"tuplets triplets 40 --step 20 --format csv", "x,count,\"0,2,6\",\"0,4,6\"\n20,5,3,2\n40,6,3,3"},
      {"tuplets twins 4 20 --step x2 --json", R"([
{"x":"8","count":"1"},
{"x":"16","count":"2"},
{"x":"20","count":"3"}
])"},
      {"tuplets twins 1 1500 --step x10 --by largest --format bfile", "1 2\n2 8\n3 35"},  // OEIS A007508
  });
}

TEST_CASE("gaps are tabulated and listed in every format, wherever tasks end") {
  check_both_ways({
      {"gaps 30",
       "gap\tcount\tfirst\tmerit\n1\t1\t2\t1.4427\n2\t5\t3\t1.8205\n4\t3\t7\t2.0556\n6\t1\t23\t1.9136"},
      {"gaps 89 97 --format csv", "gap,count,first,merit\n4,1,97,0.8744\n8,1,89,1.7823"},
      {"gaps 89 89 --json", "[\n{\"gap\":8,\"count\":\"1\",\"first\":\"89\",\"merit\":1.7823}\n]"},
      {"gaps 100 200 --min 10", "14 2.9615 113\n10 2.0266 139\n10 1.9236 181\n12 2.2670 199"},
      {"gaps 20 600 --records", "6 1.9136 23\n8 1.7823 89\n14 2.9615 113\n18 2.8756 523"},
      {"gaps 200 --records --min 9 --json", "[\n{\"gap\":14,\"merit\":2.9615,\"start\":\"113\"}\n]"},
  });
}

TEST_CASE("a pattern that covers every class of a prime is answered at once, with a note") {
  const Site site;
  const Finished finished = site.run("tuplets 0,2,4 1e24 --task-size 1e3 --verify full");
  CHECK(finished.out == "1\n");
  CHECK(mentions(finished.err, "contains 3 itself"));
  CHECK(site.answer("tuplets 0,1 1e24 --list") == "2 3");
  CHECK_FALSE(std::filesystem::exists(site.state()));
  CHECK(site.answer("wait " + site.answer("submit tuplets 0,2,4 1e24")) == "1");
}

TEST_CASE("--json gives each pattern's count, prediction and checksum, however the range was cut") {
  const Site site;
  view::Answer whole;
  view::Answer cut;
  parse_json(site.answer("tuplets quintuplets 1e9 --json"), whole);
  parse_json(site.answer("tuplets quintuplets 1e9 --json --task-size 3e8"), cut);
  CHECK(whole.answer() == "7221");
  CHECK(mentions(whole.summary(), "no audit can check"));
  REQUIRE((whole.patterns_size() == 2 && cut.patterns_size() == 2));
  CHECK(whole.patterns(1).offsets() == "0,4,6,10,12");
  CHECK(whole.patterns(0).count() == "3633");
  CHECK(std::abs(whole.patterns(0).predicted() - 3633) < 120);
  CHECK(whole.patterns(0).checksum() == cut.patterns(0).checksum());
  CHECK(whole.patterns(0).checksum() != whole.patterns(1).checksum());
}

TEST_CASE("bad questions about tuplets and gaps are refused") {
  const Site site;
  for (const auto& [question, cause] : Cases{{"tuplets 0,6,2 100", "must ascend"},
                                             {"tuplets twain 100", "twins"},
                                             {"tuplets twins", "A is missing"},
                                             {"tuplets twins 9 8", "greater than"},
                                             {"tuplets twins 1 2 -d 3", "not both"},
                                             {"tuplets twins 100 --step 0", "at least 1"},
                                             {"tuplets twins 100 --step x3", "x10 or x2"},
                                             {"tuplets twins 1e24 --step 1", "at most 1e12 rows"},
                                             {"tuplets twins 100 --step 10 --list", "exclude each other"},
                                             {"tuplets twins 100 --step 10 --format bfile", "x10"},
                                             {"submit tuplets twins 100 --format csv", "for a table"},
                                             {"gaps 1e24 -d 1", "the limit here is 1e24"},
                                             {"gaps 100 --format bfile", "tsv, csv or json"},
                                             {"submit gaps 100 --min 1e9", "--min"}}) {
    CAPTURE(question);
    check_refused_in_one_line(site.run(question), cause);
  }
}

TEST_CASE("a dense listing is cut into small tasks, and is whole") {
  std::vector<std::uint64_t> primes;
  primesieve::generate_primes(6'000'100, &primes);
  std::string gaps;
  for (std::size_t i = 1; primes[i] <= 6'000'000; ++i) {
    const std::uint64_t size = primes[i + 1] - primes[i];
    gaps += fmt::format("{} {:.4f} {}\n", size, static_cast<double>(size) / std::log(primes[i]), primes[i]);
  }
  const Site site;
  CHECK((site.run("gaps 6e6 --min 2 --task-size 1e9").out == gaps));
  CHECK(site.job("1").tasks_done() >= 4);
  CHECK((site.run("gaps 6e6 --min 2").out == gaps));
}

TEST_CASE("a list of tuplets goes on after kill -9") {
  const Site site;
  const std::string question = "tuplets sextuplets 1e15 -d 1e12 --list --threads 1 --task-size 5e10";
  const auto first = site.start(question);
  REQUIRE(eventually([&] { return !first->out().empty(); }));
  first->signal(SIGKILL);
  const Finished killed = first->wait();
  const Finished second = site.run(question);
  CHECK(mentions(second.err, "Resuming job 1 at"));
  CHECK(second.out.starts_with(killed.out));
  CHECK(std::to_string(std::ranges::count(second.out, '\n')) ==
        Site().answer("tuplets sextuplets 1e15 -d 1e12"));
}

TEST_CASE("a herd gives the answers of one machine, and so do its ledgers") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic"), "attic");
  for (const std::string question : {"tuplets triplets 1e12 -d 3e7", "tuplets quadruplets 3e7 --list",
                                     "tuplets triplets 3e7 --step x2 --format bfile", "gaps 1e9 -d 3e7",
                                     "gaps 3e7 --min 150", "gaps 3e7 --records"}) {
    CAPTURE(question);
    const std::string expected = Site().run(question).out;
    REQUIRE(!expected.empty());
    const std::string job = site.answer("submit " + question + " --task-size 7e6");
    CHECK((site.run("wait " + job).out == expected));
    CHECK((site.run("verify - --recompute 2", site.run("export " + job).out).out == expected));
  }
  CHECK(site.job("4").checked().audit_points() > 0);
  CHECK(site.answer("wait 3 --format csv").starts_with("x,count,"));
  check_refused(site.run("wait 4 --format bfile"), 2, "tsv, csv or json");
}

TEST_CASE("gaps --by largest counts a gap where its last prime lies") {
  const Site site;
  CHECK(mentions(site.answer("gaps 100 --by largest"), "\n4\t7\t7\t"));
  CHECK(mentions(site.answer("gaps 100 --by smallest"), "\n4\t8\t7\t"));
  CHECK(mentions(site.run("gaps 1e6 --by largest").err, "agrees with π at both ends"));

  std::vector<std::uint64_t> primes;
  primesieve::generate_primes(200, &primes);
  for (const unsigned first : {0, 2, 3, 4, 90, 97, 98}) {
    for (const unsigned width : {0, 1, 2, 6, 29}) {
      Words expected;
      for (std::size_t i = 1; i < primes.size(); ++i) {
        if (first <= primes[i] && primes[i] <= first + width)
          expected.push_back(std::to_string(primes[i - 1]));
      }
      Words starts;
      const std::string question =
          "gaps " + std::to_string(first) + " -d " + std::to_string(width) + " --by largest";
      for (const std::string& line : split(site.answer(question + " --min 1"), '\n'))
        starts.push_back(split(line).back());
      CAPTURE(question);
      CHECK(starts == expected);
    }
  }
  CHECK(site.answer("gaps 126 --records --min 8 --by largest") == "8 1.7823 89");
  CHECK(site.answer("gaps 127 --records --min 8 --by largest") == "8 1.7823 89\n14 2.9615 113");
}

TEST_CASE("gaps --by largest is the same as a job, on the herd and from its ledger") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite lab --trusted"), "lab");
  for (const std::string range : {"0 1e5", "1000 70001 --records", "24 28", "1e12 -d 1e5 --min 150"}) {
    const std::string question = "gaps " + range + " --by largest";
    const std::string lines = site.run(question).out;
    const std::string id = site.answer("submit " + question + " --task-size 3e4");
    CAPTURE(question);
    CHECK(site.run("wait " + id).out == lines);
    CHECK(mentions(site.job(id).question(), "--by largest"));
    CHECK(site.run("verify - --recompute 9", site.run("export " + id).out).out == lines);
    CHECK(site.run(question + " --task-size 4e4").out == lines);
  }
}

}  // namespace
}  // namespace primeherd::testing
