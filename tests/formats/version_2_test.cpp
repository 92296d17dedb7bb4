// v2/ holds what the programs of format version 2 left on the disk. Every later version must still read it,
// so the files are never made again. Their keys guard nothing. They come from these commands:
//
//   submit pi 1e13+1 --method combinatorial --name small     job 1, and count.ledger
//   submit nth 1e9+1 --method combinatorial                  job 2, and nth.ledger
//   count 0 1000 --task-size 400                             job 3, which was then deleted
//   count 0 2000 --task-size 400                             job 4, which reused its results
//   tuplets twins 1e4 --task-size 4e3                        job 5
//   gaps 30 --task-size 20                                   job 6
//   submit pi 2e16+1 --name large --priority 3               job 7, which was killed after the term D

#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

const Path kSecondSamples = Path(PRIMEHERD_SAMPLES) / "v2";

struct SecondSite : Site {
  SecondSite() { std::filesystem::copy(kSecondSamples, state()); }
};

TEST_CASE("a version 2 state gives the same answers, and their ledgers verify") {
  const SecondSite site;
  const auto [job, answer] = GENERATE(table<std::string, std::string>({
      {"small", "346065536839"},
      {"2", "22801763513"},
      {"4", "303"},
      {"5", "205"},
      {"6", "gap\tcount\tfirst\tmerit\n1\t1\t2\t1.4427\n2\t5\t3\t1.8205\n4\t3\t7\t2.0556\n6\t1\t23\t1.9136"},
  }));
  CHECK(site.answer("wait " + job) == answer);
  CHECK(site.run("verify - --recompute 9", site.run("export " + job).out).out == answer + "\n");
}

TEST_CASE("the version 2 ledgers of a count and of an nth prime verify") {
  const Site site;
  CHECK(site.answer("verify --recompute 99 " + (kSecondSamples / "count.ledger").string()) == "346065536839");
  CHECK(site.answer("verify --recompute 99 " + (kSecondSamples / "nth.ledger").string()) == "22801763513");
}

TEST_CASE("the unfinished count of version 2 goes on from its stored tasks") {
  const SecondSite site;
  const Finished finished = site.run("pi 2e16+1");
  // The share of the stored tasks is the cost model's, and changes with it.
  CHECK(mentions(finished.err, "Helping the herd with job 7, at 59.3%"));
  CHECK(finished.out == "547863431950008\n");
}

}  // namespace
}  // namespace primeherd::testing
