#include "common/sieve/cache_probe.hpp"

#include <cmath>

#include "tests/support/catch.hpp"

namespace primeherd::sieve {
namespace {

Request wide_request() {
  return {.end = power(10, 18),
          .width = power(10, 11),
          .memory_bytes = u64{2} << 30,
          .geometry = geometry_for(0, 0)};
}

TEST_CASE("a plan keeps its large planes only if they are quick to strike on this machine") {
  const u64 modelled_bytes = choose_plan(wide_request()).chunk_rows / 8;
  REQUIRE(modelled_bytes > u64{4} << 20);
  for (const u64 cache_bytes : {u64{32} << 20, u64{3} << 20, u64{0}}) {
    CAPTURE(cache_bytes);
    const Plan plan = choose_measured_plan(wide_request(), [&](const Plan& candidate) {
      return candidate.chunk_rows / 8 <= cache_bytes ? 1.1 : 2.5;
    });
    const u64 plane_bytes = plan.chunk_rows / 8;
    CHECK(plan.large_primes == LargePrimes::kIndexed);
    CHECK(plane_bytes <= std::max<u64>(cache_bytes, kSurelyCachedBytes * 5 / 4));
    CHECK(plane_bytes >= std::min(modelled_bytes, cache_bytes / 2));
  }
}

TEST_CASE("short plans and small planes are not measured") {
  for (const auto& [end, width] : {std::pair{power(10, 18), power(10, 6)},
                                   {power(10, 12), power(10, 11)},
                                   {power(10, 15), power(10, 10)}}) {
    Request request = wide_request();
    request.end = end;
    request.width = width;
    unsigned measurements = 0;
    choose_measured_plan(request, [&](const Plan&) { return ++measurements; });
    CHECK(measurements == 0);
  }
}

TEST_CASE("the measurement gives a ratio at any size") {
  for (const u64 bytes : {kSurelyCachedBytes + 1, u64{5'411'255}}) {
    const double slowdown = measure_strike_slowdown(bytes);
    CHECK((slowdown > 0 && std::isfinite(slowdown)));
  }
}

}  // namespace
}  // namespace primeherd::sieve
