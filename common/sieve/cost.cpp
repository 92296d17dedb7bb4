#include "common/sieve/cost.hpp"

#include <algorithm>

#include "common/sieve/cost_model.hpp"
#include "common/sieve/sieve.hpp"

namespace primeherd {
namespace {

/// The time of the best plan, which sieves the whole interval with the primes that its end needs.
double planned_seconds(Interval interval, std::uint64_t memory_bytes) {
  const sieve::Request request{.interval = interval, .memory_bytes = std::max(memory_bytes, kMinSieveMemory)};
  sieve::Plan plan = sieve::choose_plan(request);
  return sieve::predict(plan, request);
}

}  // namespace

double sieve_seconds(Interval interval, std::uint64_t memory_bytes) {
  return interval.empty() ? 0 : planned_seconds(interval, memory_bytes);
}

u128 efficient_width(u128 height, std::uint64_t memory_bytes) {
  // The windows end at the height, so that all of them need the same primes. At small heights they reach
  // below zero in effect, which the model does not mind.
  constexpr u128 kWide = u128{1} << 44;
  const auto seconds_per_integer = [&](u128 width) {
    const u128 end = std::max(height, width);
    return planned_seconds({end - width, end}, memory_bytes) / static_cast<double>(width);
  };
  u128 width = u128{1} << 24;
  while (width < kWide && seconds_per_integer(width) > 1.03 * seconds_per_integer(width * 8)) width *= 2;
  return width;
}

}  // namespace primeherd
