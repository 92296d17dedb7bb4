#include "common/combinatorial/parameters.hpp"

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/memory.hpp"
#include "common/combinatorial/small_primes.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::combinatorial {
namespace {

/// So that points fit 63 bits with room to spare.
constexpr u64 kMostPoint = u64{1} << 62;
/// So that the state of D's sieve stays small. It is above kMaxX^(1/4).
constexpr u64 kMostXStar = u64{1} << 25;

/// The largest k that is at most π(x*).
u32 most_k(u64 x_star) {
  constexpr std::array<u64, kMostK> kPrimes{2, 3, 5, 7, 11, 13, 17, 19};
  return static_cast<u32>(std::upper_bound(kPrimes.begin(), kPrimes.end(), x_star) - kPrimes.begin());
}

Range x_star_range(u128 x, u64 y) {
  return {std::max(isqrt(isqrt(x)), bound(x / y, y)), std::min(kMostXStar, isqrt(x / y)) + 1};
}

Range y_range(u128 x) {
  return {std::max({icbrt(x), bound(x, kMostPoint), isqrt(x / kMostXStar)}) + 1, isqrt(x)};
}

/// The y for an ample budget, as a curve through the cost model's quickest. The time is flat around those, so
/// this keeps a little below them, which shortens the start of every task.
double best_y(u128 x) {
  const double digits = std::log10(real(x));
  // A count of milliseconds is quicker with tables that need no fresh pages.
  const double scale = digits < 13.5 ? 36 : 50;
  return std::max(1.5, scale * std::pow(digits / 16, 4.0)) * std::cbrt(real(x));
}

/// No budget is so small that a y more than this many times below the best would be quicker.
constexpr double kMostShrinkage = 5;

Parameters smallest_parameters(u128 x, Variant variant) {
  return parameters_near(x, best_y(x) / kMostShrinkage, variant);
}

}  // namespace

Parameters parameters_near(u128 x, double wanted_y, Variant variant) {
  const Range ys = y_range(x);
  u64 y = std::clamp(static_cast<u64>(wanted_y), ys.begin, ys.end - 1);
  // A larger k has a larger table, which a small count does not repay.
  const u32 wanted_k = x < power(10, 10) ? 6 : x < power(10, 14) ? 7 : kMostK;
  if (variant == Variant::kFirst) {
    const u64 x_star = x_star_range(x, y).begin;
    return {x, y, y, x_star, std::min(wanted_k, most_k(x_star))};
  }
  // Smaller tables if there is room below, so that the same budget holds them.
  const bool down = y - y / 8 > ys.begin;
  const u64 z = down ? y - y / 12 - 1 : std::min(ys.end - 1, y + y / 8 + 2);
  y = down ? y - y / 8 - 1 : std::min(z, y + y / 16 + 1);
  const Range stars = x_star_range(x, y);
  const u64 x_star = std::min(stars.end - 1, stars.begin + stars.begin / 32 + 1);
  return {x, y, z, x_star, std::max(kLeastK, std::min(wanted_k, most_k(stars.begin)) - 1)};
}

std::optional<std::string> why_invalid(const Parameters& parameters) {
  const auto& [x, y, z, x_star, k] = parameters;
  if (x > kMaxX) return "x is above " + to_short_string(kMaxX);
  if (x < kLeastFormulaX) {
    if (parameters == Parameters{x}) return std::nullopt;
    return "y, z, x* and k must be 0 for an x below " + to_string(kLeastFormulaX);
  }
  const auto outside = [](const char* name, u64 value, Range range) -> std::optional<std::string> {
    if (range.interval().contains(value)) return std::nullopt;
    return std::string(name) + " is " + to_string(value) + ", and must be in " + to_string(range.interval());
  };
  if (auto reason = outside("y", y, y_range(x))) return reason;
  if (auto reason = outside("z", z, {y, isqrt(x)})) return reason;
  if (auto reason = outside("x*", x_star, x_star_range(x, y))) return reason;
  return outside("k", k, {kLeastK, most_k(x_star) + 1});
}

std::uint64_t least_memory_bytes(u128 x) {
  if (x < kLeastFormulaX) return least_memory_bytes(Parameters{x});
  return std::max(least_memory_bytes(smallest_parameters(x, Variant::kFirst)),
                  least_memory_bytes(smallest_parameters(x, Variant::kSecond)));
}

Parameters choose_parameters(u128 x, std::uint64_t memory_bytes, Variant variant) {
  if (x > kMaxX) throw InputError("primes can be counted only up to " + to_short_string(kMaxX));
  require_memory(least_memory_bytes(x), memory_bytes, x);
  if (x < kLeastFormulaX) return {x};
  // A smaller y has fewer m, and so fewer passes. Both variants take the same y, so that they differ.
  double chosen = best_y(x) / kMostShrinkage;
  double least_seconds = INFINITY;
  for (double y = best_y(x); y > best_y(x) / kMostShrinkage; y *= 0.8) {
    const Parameters first = parameters_near(x, y, Variant::kFirst);
    const Parameters second = parameters_near(x, y, Variant::kSecond);
    if (std::max(least_memory_bytes(first), least_memory_bytes(second)) > memory_bytes) continue;
    if (least_seconds == INFINITY && combinatorial::memory_bytes(first, Term::kD, 1) <= memory_bytes)
      return variant == Variant::kFirst ? first : second;
    const double seconds = CostModel(first).total_seconds(memory_bytes);
    if (seconds >= least_seconds) break;
    chosen = y;
    least_seconds = seconds;
  }
  return parameters_near(x, chosen, variant);
}

}  // namespace primeherd::combinatorial
