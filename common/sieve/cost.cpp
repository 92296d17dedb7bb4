#include "common/sieve/cost.hpp"

#include <algorithm>
#include <tuple>

#include "common/sieve/cost_model.hpp"
#include "common/sieve/memo.hpp"
#include "common/sieve/sieve.hpp"

namespace primeherd {
namespace {

double search_plans(u128 height, u128 width, std::uint64_t memory_bytes) {
  const sieve::Request request{.end = height,
                               .width = width,
                               .memory_bytes = std::max(memory_bytes, kMinSieveMemory),
                               .geometry = sieve::reference_geometry(),
                               .has_ifma = true};
  sieve::Plan plan = sieve::choose_plan(request);
  return sieve::predict(plan, request);
}

/// The time of the best plan for this many integers, if all of them were of this height. A coordinator asks
/// a dozen times for each task, and a search takes as long as all its other work on one. So the arguments
/// are rounded, by less than the model's error, and the answers kept.
double planned_seconds(u128 height, u128 width, std::uint64_t memory_bytes) {
  constexpr std::size_t kMostKept = 1 << 15;
  static auto& memo = *new sieve::Memo<std::tuple<u128, u128, std::uint64_t>>(kMostKept);
  const std::tuple key{sieve::leading_bits(height, 7), width,
                       static_cast<std::uint64_t>(sieve::leading_bits(memory_bytes, 4))};
  return memo.get(key, [&] { return std::apply(search_plans, key); });
}

}  // namespace

double sieve_seconds(Interval interval, std::uint64_t memory_bytes) {
  return sieve::rising_seconds(
      interval, [&](u128 height, u128 width) { return planned_seconds(height, width, memory_bytes); });
}

u128 efficient_width(u128 height, std::uint64_t memory_bytes) {
  const auto seconds_per_integer = [&](unsigned width_bits) {
    return planned_seconds(height, u128{1} << width_bits, memory_bytes) /
           static_cast<double>(u128{1} << width_bits);
  };
  unsigned too_few_bits = 16;
  unsigned enough_bits = 48;
  const double good_enough = 1.03 * seconds_per_integer(enough_bits);
  while (enough_bits - too_few_bits > 1) {
    const unsigned bits = (too_few_bits + enough_bits) / 2;
    (seconds_per_integer(bits) <= good_enough ? enough_bits : too_few_bits) = bits;
  }
  return u128{1} << enough_bits;
}

}  // namespace primeherd
