#include "common/combinatorial/stages.hpp"

#include "common/combinatorial/densities.hpp"
#include "common/combinatorial/rough_sieve.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr double kLeastLeader = 23;

/// Goes up through the m of a stage, in steps of their logarithm, as its blocks would.
Stage price(const Parameters& parameters, Range points, double block_bytes) {
  const double x = real(parameters.x);
  const double first = std::max(real(points.begin), 1.0);
  const double end = real(points.end);
  const double last_prime = std::min(real(parameters.x_star), std::sqrt(x / first));
  const double last_leader = std::min(last_prime, std::sqrt(end));
  // Each pass starts by finding the first hits and leaves of its primes.
  Stage stage{points.end, primes_up_to(last_prime) * seconds::kPrimeStart, 0};

  const double least_m = x / end / last_leader;
  const double most_m = std::min(real(parameters.z), x / first / kLeastLeader);
  if (most_m <= least_m) return stage;
  const int steps = parameters.x < power(10, 14) ? 3 : 12;
  const double growth = std::pow(most_m / least_m, 1.0 / steps);
  const double relative_width = real(points.width()) / first;
  double blocks = 0;
  double from = least_m;
  for (int step = 0; step < steps; ++step, from *= growth) {
    const double m = from * (1 + growth) / 2;
    const double least_p = std::max(kLeastLeader, x / end / m);
    const double most_p = std::min({x / first / m, std::cbrt(x / m), last_leader});
    // The stripes of neighbouring primes are m·ln(p)/p apart.
    const double stripes = most_p * prime_density(most_p) / m;
    const double kept = std::min(1.0, stripes * m * relative_width);
    const double factored = std::min(1.0, kept + stripes * RoughSieve::numbers_per_start(m));
    const double width = from * (growth - 1);
    stage.table_seconds += width * factored * RoughSieve::seconds_per_number(m, least_p);

    const double more = width * (factored == 1 ? 1 : kept) * sizeof(u32) *
                        (rough_density(m, least_p) + 2.0 / kWordSpan) / block_bytes;
    const double passes = std::max(0.0, blocks + more - std::max(blocks, 1.0));
    blocks += more;
    const double struck = std::min(last_prime, x / first / m);
    const double sieved = std::max(0.0, std::min(end, x / kLeastLeader / m) - first);
    // A last block that is partly empty takes a whole pass too.
    stage.pass_seconds += (passes + (blocks > 1 && blocks - more <= 1 ? 0.5 : 0)) *
                          (sieved * strike_seconds(std::min(struck, x / m / (first + sieved / 2))) +
                           primes_up_to(struck) * seconds::kPrimeStart);
  }
  return stage;
}

}  // namespace

double strike_seconds(double last_prime) {
  constexpr double kBits = 8.0 * kSegmentBytes;
  const auto hits = [&](double from, double to) {
    return to <= from ? 0 : kBits * std::log(std::log(to) / std::log(from));
  };
  const double last_near = std::min(last_prime, real(Sizes{}.least_span_prime));
  const double patterns = std::max(0.0, primes_up_to(std::min<double>(last_prime, kPatternLimit)) - kMostK);
  return (seconds::kSegment + patterns * seconds::kPattern +
          hits(kPatternLimit, last_near) * seconds::kStrike + primes_up_to(last_near) * seconds::kVisit +
          hits(last_near, last_prime) * seconds::kFarStrike +
          (primes_up_to(last_prime) - primes_up_to(last_near)) * seconds::kFarVisit / kSpanSegments) /
         kSegmentSpan;
}

Stage plan_stage(const Parameters& parameters, Range window, u64 block_bytes) {
  // No leaf has a point below (x/z)^(2/3). A small count is over before a second table would repay itself.
  const double least_leaf = std::pow(real(parameters.x) / real(parameters.z), 2.0 / 3);
  const double widest = std::max({real(window.begin), least_leaf, 1e8}) * kMostStageRatio;
  // A sliver left over would need all its m again.
  u64 width = (real(window.end) < 1.5 * widest ? window.end : static_cast<u64>(widest)) - window.begin;

  if (real(parameters.z) < 1e5 && block_bytes > 4 * parameters.z) return {window.begin + width};

  const auto rate = [&](const Stage& stage) {
    return (stage.table_seconds + stage.pass_seconds) / real(stage.end - window.begin);
  };
  Stage best = price(parameters, {window.begin, window.begin + width}, real(block_bytes));
  for (Stage stage = best; stage.pass_seconds > 0 && width > kSegmentSpan;) {
    width /= 3;
    stage = price(parameters, {window.begin, window.begin + width}, real(block_bytes));
    if (real(stage.end) > 2 * least_leaf && rate(stage) < rate(best)) best = stage;
  }
  return best;
}

}  // namespace primeherd::combinatorial
