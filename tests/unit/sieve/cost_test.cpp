#include "common/sieve/cost.hpp"

#include <bit>

#include "common/sieve/engine.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {

using namespace sieve;

constexpr u64 kAmpleMemory = u64{2} << 30;

TEST_CASE("every plan fits its memory") {
  Random random(5);
  for (int round = 0; round < 2000; ++round) {
    const u128 end = 1000 + random.any_size(kMaxNumber);
    const Request request{
        .end = end,
        .width = random.any_size(std::min(end, power(2, 62))),
        .threads = static_cast<unsigned>(random.any_size(256)),
        .memory_bytes = kMinSieveMemory / 2 + static_cast<u64>(random.any_size(u128{1} << 40)),
        .sink_bytes = static_cast<u64>(random.below(2)) << 21,
        .geometry = geometry_for(static_cast<long>(random.any_size(1 << 20)),
                                 static_cast<long>(random.any_size(1 << 26)))};
    const Plan plan = choose_plan(request);
    CAPTURE(request.end, request.width, request.threads, request.memory_bytes);
    REQUIRE(Engine::footprint(plan) + plan.threads * request.sink_bytes <= request.memory_bytes);
    REQUIRE(plan.seconds > 0);
  }
}

TEST_CASE("short windows are tested and wide ones fully sieved") {
  for (const unsigned exponent : {18U, 20U, 24U}) {
    const u128 end = power(10, exponent);
    CHECK(choose_plan({.end = end, .width = 10'000, .memory_bytes = kAmpleMemory}).limit <= kMediumLimit);
    CHECK(choose_plan({.end = end, .width = power(10, 12), .memory_bytes = kAmpleMemory}).limit ==
          full_limit(end));
  }
}

TEST_CASE("wide work is shared out among 64 threads") {
  for (const unsigned exponent : {12U, 15U, 18U, 19U, 22U}) {
    const Plan plan = choose_plan(
        {.end = power(10, exponent), .width = power(10, 12), .threads = 64, .memory_bytes = kAmpleMemory});
    CAPTURE(exponent);
    CHECK(plan.threads == 64);
    CHECK(divide_up(plan.chunk_rows, plan.unit_rows()) * plane_count(plan.modulus) / 2 >= 128);
  }
}

TEST_CASE("the predicted time rises with the width") {
  const u64 memory = GENERATE(kMinSieveMemory, kAmpleMemory);
  for (const unsigned exponent : {0U, 9U, 13U, 16U, 19U, 21U, 23U}) {
    const u128 begin = power(10, exponent);
    double previous = sieve_seconds({begin, begin}, memory);
    for (u128 width = 1; begin + width <= kMaxNumber; width += 1 + width / 2) {
      const double seconds = sieve_seconds({begin, begin + width}, memory);
      CAPTURE(memory, begin, width);
      REQUIRE(seconds >= previous);
      REQUIRE(seconds > 0);
      previous = seconds;
    }
  }
}

TEST_CASE("an efficient width costs little more for each integer than a far wider one") {
  for (const unsigned exponent : {15U, 18U, 20U, 23U}) {
    const u128 begin = power(10, exponent);
    const u128 width = efficient_width(begin, kAmpleMemory);
    const auto seconds = [&](u128 wide) { return sieve_seconds({begin, begin + wide}, kAmpleMemory); };
    CAPTURE(exponent, width);
    CHECK(seconds(width) * 64 < seconds(width * 64) * 1.04);
    CHECK(seconds(width / 8) * 512 > seconds(width * 64) * 1.03);
  }
}

TEST_CASE("unknown or absurd cache sizes give a usable geometry") {
  const Geometry geometry =
      geometry_for(GENERATE(-1L, 0L, 1L, 49'152L, 1L << 40), GENERATE(-1L, 1L, 1'310'720L, 1L << 40));
  CHECK(geometry.block_bytes % kTileBytes == 0);
  CHECK(geometry.block_bytes >= 16 << 10);
  CHECK(std::has_single_bit(geometry.segment_bytes));
  CHECK(geometry.small_limit <= geometry.segment_bytes);
  CHECK(geometry.block_limit <= kIndexedFrom);
}

}  // namespace primeherd::test
