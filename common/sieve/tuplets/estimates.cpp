#include "common/sieve/tuplets/estimates.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "common/sieve/cost_model.hpp"
#include "common/sieve/memo.hpp"
#include "common/sieve/sieve.hpp"
#include "common/sieve/tuplets/tuplet_plan.hpp"

namespace primeherd {

using namespace sieve;

namespace {

/// Of 1 / ∏ ln(t + h), by Gauss–Legendre's rule of five points. The piece must be short beside its beginning.
double integral_over(const TupletPattern& pattern, Interval piece) {
  struct Point {
    double place;
    double weight;
  };
  constexpr std::array<Point, 5> kPoints{{{-0.906179845938664, 0.236926885056189},
                                          {-0.538469310105683, 0.478628670499366},
                                          {0, 0.568888888888889},
                                          {0.538469310105683, 0.478628670499366},
                                          {0.906179845938664, 0.236926885056189}}};
  const double half = static_cast<double>(piece.width()) / 2;
  double sum = 0;
  for (const Point& point : kPoints) {
    const double t = static_cast<double>(piece.begin) + half * (1 + point.place);
    double term = point.weight;
    for (const u32 offset : pattern.offsets()) term /= std::log(t + offset);
    sum += term;
  }
  return sum * half;
}

double search_plans(const TupletPattern& pattern, u128 height, u128 width, u64 memory_bytes) {
  const Request request{.end = height + kFirstSievedTuplet,
                        .width = width,
                        .memory_bytes = std::max(memory_bytes, kMinSieveMemory),
                        .geometry = reference_geometry(),
                        .has_ifma = true};
  TupletPlan plan = choose_plan(pattern, request);
  return predict(plan, pattern, request);
}

/// The time of the best plans for this many integers, if all of them were of this height. A coordinator asks
/// often, so the arguments are rounded, by less than the model's error, and the answers kept.
double planned_seconds(std::span<const TupletPattern> patterns, u128 height, u128 width, u64 memory_bytes) {
  constexpr std::size_t kMostKept = 1 << 14;
  constexpr double kCallSeconds = 1e-5;
  static auto& memo = *new Memo<std::tuple<u128, u128, u64, std::vector<u32>>>(kMostKept);
  height = leading_bits(height, 7);
  memory_bytes = static_cast<u64>(leading_bits(memory_bytes, 4));
  double seconds = kCallSeconds;
  for (const TupletPattern& pattern : patterns) {
    if (!pattern.admissible()) continue;
    const std::vector<u32> offsets(pattern.offsets().begin(), pattern.offsets().end());
    seconds += memo.get({height, width, memory_bytes, offsets},
                        [&] { return search_plans(pattern, height, width, memory_bytes); });
  }
  return seconds;
}

}  // namespace

double predicted_tuplets(const TupletPattern& pattern, Interval interval) {
  double integral = 0;
  for (u128 begin = std::max<u128>(interval.begin, 2); begin < interval.end;) {
    const u128 end = std::min(interval.end, begin + begin / 2);
    integral += integral_over(pattern, {begin, end});
    begin = end;
  }
  return pattern.constant() * integral;
}

u128 most_tuplets(const TupletPattern& pattern, Interval interval) {
  if (interval.empty()) return 0;
  u128 most = interval.width();
  for (std::size_t primes = 1; primes <= kMostWheelPrimes; ++primes) {
    // A tuplet lies in a plane of the wheel, unless one of the wheel's primes is a member.
    const u128 beyond_wheel = least_primes()[primes - 1] + 1;
    const u128 exceptions = beyond_wheel - std::min(beyond_wheel, interval.begin);
    const u128 rows = divide_up<u128>(interval.width(), primorial(primes));
    most = std::min(most, exceptions + rows * TupletWheel::plane_count(pattern, primes));
  }
  return most;
}

double tuplet_seconds(std::span<const TupletPattern> patterns, Interval interval, u64 memory_bytes) {
  return rising_seconds(interval, [&](u128 height, u128 width) {
    return planned_seconds(patterns, height, width, memory_bytes);
  });
}

u128 efficient_tuplet_width(std::span<const TupletPattern> patterns, u128 height, u64 memory_bytes,
                            double most_seconds) {
  const auto seconds = [&](u128 width) { return planned_seconds(patterns, height, width, memory_bytes); };
  u128 width = u128{1} << 16;
  while (width < kMaxNumber / 64 && seconds(2 * width) <= most_seconds &&
         64 * seconds(width) > 1.1 * seconds(64 * width)) {
    width *= 2;
  }
  return width;
}

}  // namespace primeherd
