// Forces plans that the cost model would seldom choose, with caches so small that edges are everywhere.
#include "common/sieve/counter.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {
namespace {

using namespace sieve;

constexpr Geometry kTinyCaches{
    .block_bytes = 3072, .segment_bytes = 4096, .small_limit = 1500, .block_limit = 9000};

Plan full_plan(Interval interval, u32 modulus, LargePrimes source, u32 chunk_rows) {
  Plan plan{.geometry = kTinyCaches,
            .modulus = modulus,
            .limit = full_limit(interval.end),
            .large_primes = source,
            .chunk_rows = chunk_rows,
            .threads = 2,
            .seconds = 1};
  if (plan.limit == plan.base_limit()) plan.large_primes = LargePrimes::kNone;
  return plan;
}

Counts count_with(Engine& engine, const Plan& plan, Interval interval, const std::optional<Grid>& grid = {}) {
  Progress progress;
  Meter meter(progress, plan.seconds);
  Counts counts = empty_counts(interval, grid);
  count_planes(engine, plan, interval, interval, grid, counts, meter);
  derive_lambda(interval, counts.tally);
  return counts;
}

}  // namespace

TEST_CASE("intervals that end at a word, tile, block, segment or chunk edge match primesieve") {
  const u32 modulus = GENERATE(30U, 210U);
  const u32 segment = kTinyCaches.segment_rows();
  const u32 chunk = 2 * segment + 100;
  const u128 begin = u128{modulus} * 40'000'000 + 2;
  const Reference reference({begin, begin + u128{modulus} * (2 * chunk + 2)});
  Random random(modulus);
  Engine engine;
  for (const u32 edge :
       {1U, 64U, 8 * kTileBytes, 8 * kTinyCaches.block_bytes, segment, 2 * segment, chunk, 2 * chunk}) {
    for (const int beyond : {-static_cast<int>(modulus) + 1, -2, -1, 0, 1, 6, static_cast<int>(modulus)}) {
      const Interval interval{begin, begin + edge * modulus + beyond};
      const Grid grid = random.grid_for(interval);
      CAPTURE(modulus, interval, grid.origin, grid.step, grid.modulus);
      REQUIRE(count_with(engine, full_plan(interval, modulus, LargePrimes::kNone, chunk), interval, grid) ==
              reference.counts(interval, grid));
    }
  }
}

TEST_CASE("both sources of large primes match primesieve on every vector target") {
  const u128 height = power(10, 13) * 3;
  const Reference reference({height, height + 6'000'000});
  Random random(2);
  for_each_vector_target([&] {
    Engine engine;
    for (const u32 modulus : {30U, 210U}) {
      for (const LargePrimes source : {LargePrimes::kIndexed, LargePrimes::kStreamed}) {
        const Interval interval{height + random.below(100'000), height + 6'000'000 - random.below(100'000)};
        const Grid grid = random.grid_for(interval);
        const auto chunk_rows = static_cast<u32>(interval.width() / modulus * 3 / 4);
        CAPTURE(modulus, source, interval, grid.origin, grid.step, grid.modulus);
        REQUIRE(count_with(engine, full_plan(interval, modulus, source, chunk_rows), interval, grid) ==
                reference.counts(interval, grid));
      }
    }
  });
}

TEST_CASE("the largest wheel matches primesieve on every vector target") {
  const Interval interval{power(10, 8) + 12345, power(10, 8) + 9'000'000};
  const Grid grid{7, 40'001, 120};
  const Counts expected = Reference(interval).counts(interval, grid);
  for_each_vector_target([&] {
    Engine engine;
    REQUIRE(count_with(engine, full_plan(interval, kWheels.back(), LargePrimes::kNone, 400), interval,
                       grid) == expected);
  });
}

TEST_CASE("planes of many real segments match primesieve for every wheel and source", "[native]") {
  const Interval interval{power(10, 14), power(10, 14) + 300'000'000};
  const Grid grid{power(10, 14) - 5, 999'983, 24};
  const Counts expected = Reference(interval).counts(interval, grid);
  const auto run = [&](u32 modulus, LargePrimes source) {
    Plan plan = full_plan(interval, modulus, source, static_cast<u32>(interval.width() / modulus + 2));
    plan.geometry = this_cpu_geometry();
    plan.bucket_bytes = 4096;
    Engine engine;
    CAPTURE(modulus, source);
    REQUIRE(count_with(engine, plan, interval, grid) == expected);
  };
  for (const u32 modulus : kWheels) run(modulus, LargePrimes::kIndexed);
  run(210, LargePrimes::kStreamed);
  run(2310, LargePrimes::kStreamed);
  for_each_vector_target([&] {
    run(30, LargePrimes::kIndexed);
    run(30, LargePrimes::kStreamed);
  });
}

TEST_CASE("the square of the largest sieving prime is struck, even just beyond the interval") {
  // Among the first primes of their tiers, with p^2 - 2 prime: a missed square would make that a twin.
  const u128 prime = GENERATE(523, 1048627, 4194409);
  const u128 square = prime * prime;
  const Reference reference({square - 500, square + 10});
  REQUIRE(reference.primes({square - 2, square}).size() == 1);
  for (const LargePrimes source : {LargePrimes::kIndexed, LargePrimes::kStreamed}) {
    Engine engine;
    for (u128 end = square - 2; end <= square + 1; ++end) {
      const Interval interval{square - 500, end};
      CAPTURE(source, interval);
      REQUIRE(count_with(engine, full_plan(interval, 30, source, 100), interval) ==
              reference.counts(interval));
    }
  }
}

TEST_CASE("the full sieve and Miller-Rabin agree across and above 2^64", "[native]") {
  Random random(3);
  const std::array<std::pair<u128, LargePrimes>, 3> cases{{
      {power(2, 64) - 1'000'000, LargePrimes::kIndexed},
      {power(2, 64) + random.below(power(2, 64)), LargePrimes::kStreamed},
      {power(10, 20) + random.below(power(10, 20)), LargePrimes::kStreamed},
  }};
  for (const auto& begin_and_source : cases) {
    const Interval interval{begin_and_source.first,
                            begin_and_source.first + 2'000'000 + random.below(1'000'000)};
    const Grid grid = random.grid_for(interval);
    Plan full = full_plan(interval, 30, begin_and_source.second, 200'000);
    full.geometry = this_cpu_geometry();
    Plan tested = full;
    tested.limit = 100'000;
    tested.large_primes = LargePrimes::kNone;
    Engine engine;
    CAPTURE(interval);
    REQUIRE(count_with(engine, full, interval, grid) == count_with(engine, tested, interval, grid));
  }
}

}  // namespace primeherd::test
