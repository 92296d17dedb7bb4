// Which way a question takes, and which job it joins.

#include <sys/resource.h>

#include <primesieve.hpp>

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

/// Of all the programs that have ended so far.
double cpu_seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_utime.tv_usec);
}

TEST_CASE("a small question is counted where that is quicker than a short sieve, and leaves no state") {
  const Site site;
  for (const auto& [question, answer] : std::vector<std::pair<std::string, std::string>>{
           {"nth 1.55e9", std::to_string(primesieve::nth_prime(1'550'000'000 - 1'480'206'279, 1ULL << 35))},
           {"pi 3.55e10", peer_pi("35500000000")},
           {"table 3.5e10 3.5e10+1 --step 1", "\n35000000001\t" + peer_pi("35000000001") + "\t"}}) {
    const Finished finished = site.run(question + " --threads 1");
    CHECK(mentions(finished.out, answer));
    CHECK(mentions(finished.err, "by the combinatorial method"));
  }
  CHECK(mentions(site.run("pi 3e9 --threads 8").err, "by the combinatorial method"));
  CHECK_FALSE(std::filesystem::exists(site.state()));
  CHECK(mentions(site.run("submit nth 1.55e9 --threads 1").err, "by the combinatorial method"));
  CHECK(mentions(site.run("pi 3.55e10 --method sieve").err, "Sieving up"));
}

TEST_CASE("`submit` prints the job's id alone, also when it computes the job itself") {
  const Site site;
  CHECK(site.answer("submit tuplets 0,2,4 100 --list") == "1");
  CHECK(site.answer("submit tuplets 0,2,4 100 --step 50 --json") == R"({"job":2})");
  CHECK(site.answer("wait 1") == "3 5 7");
}

TEST_CASE("`nth` by the combinatorial method does not join an unfinished sieve") {
  const Site site;
  REQUIRE(site.answer("submit nth 3e17 --method sieve") == "1");
  const auto run = site.start("nth 3e17 --method combinatorial --threads 1");
  require_says(*run, "Job 1 asks this with other options, so this is a new job");
  REQUIRE(eventually([&] { return site.status().jobs_size() == 2; }));
}

TEST_CASE("a command that resumes a paused job says so") {
  const Site site;
  site.answer("submit count 0 1e8");
  site.answer("pause 1");
  const Finished helped = site.run("count 0 1e8 --task-size 5e7 --quiet");
  CHECK(helped.out == "5761455\n");
  CHECK(mentions(helped.err, "Job 1 was paused, and now runs again, on all workers"));
}

TEST_CASE("`submit pi` takes time in proportion to the number of heights") {
  const auto seconds_for = [](int heights) {
    const Site site;
    Words arguments{"submit", "pi", "--quiet"};
    for (int i = 1; i <= heights; ++i) arguments.push_back("1e20+" + std::to_string(i));
    const double before = cpu_seconds_of_children();
    const Finished finished = site.start(arguments)->wait();
    REQUIRE(split(finished.out, '\n').back() == std::to_string(heights));
    return cpu_seconds_of_children() - before;
  };
  CHECK(seconds_for(1000) < 25 * seconds_for(100));
}

}  // namespace
}  // namespace primeherd::testing
