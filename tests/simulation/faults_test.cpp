#include "tests/simulation/harness/slip.hpp"
#include "tests/simulation/harness/storm.hpp"
#include "tests/support/catch.hpp"

using namespace primeherd::simulation;

TEST_CASE("every job ends right, whatever faults and liars came before") {
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    INFO("./dev simulate 1 " << seed);
    CHECK_NOTHROW(weather_storm(seed));
  }
}

TEST_CASE(
    "one slip of a trusted machine or of the coordinator's neither loses a job nor has it redone whole") {
  for (std::uint64_t seed = 0; seed < 64; ++seed) {
    CAPTURE(seed);
    CHECK_NOTHROW(weather_slip(seed));
  }
}

TEST_CASE("a seed replays its run exactly") {
  CHECK(weather_storm(5) == weather_storm(5));
  CHECK(weather_storm(5) != weather_storm(6));
}
