// The estimates that a long run states, held against the clock.

#include <csignal>

#include "common/system/text.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

Seconds announced(const Site& site, const std::string& question) {
  const std::string before = "Estimate: this will take about ";
  const auto run = site.start(question + " --threads 1");
  require_says(*run, " on this machine.");
  run->signal(SIGINT);
  const std::string said = run->wait().err;
  const std::size_t start = said.find(before) + before.size();
  return parse_duration(said.substr(start, said.find(" on this", start) - start));
}

// Other tests share the machine, so the margin is wide, and one agreement in five tries will do.
TEST_CASE("an estimate is within a factor of two of this machine's real speed, also held to scalar code") {
  const std::string vector = GENERATE("auto", "scalar");
  double ratio = 0;
  for (int attempt = 0; attempt < 5 && (ratio < 0.5 || ratio > 2); ++attempt) {
    const Site site;
    const Seconds estimate = announced(site, "count 1e14 --dist 4e13 --vector " + vector);
    const Seconds start = steady_now();
    site.answer("count 1.2e14 --dist 4e9 --threads 1 --verify none --vector " + vector);
    ratio = estimate / (1e4 * (steady_now() - start));
  }
  CHECK(ratio >= 0.5);
  CHECK(ratio <= 2);
}

TEST_CASE("no other way is advised that would sieve the same range") {
  const std::string question = GENERATE("count 1e24-1e12 1e24", "pi 1e24-1e12");
  const Site site;
  const auto run = site.start(question + " --threads 1 --vector scalar");
  require_says(*run, " on this machine.");
  run->signal(SIGINT);
  CHECK_FALSE(mentions(run->wait().err, "would take"));
}

}  // namespace
}  // namespace primeherd::testing
