// Bounds that true sums cannot exceed. Each is proven for exact arithmetic, and widened by kSlack, which is
// far more than the rounding of the few doubles in it.

#include "common/combinatorial/arithmetic.hpp"
#include "common/combinatorial/terms.hpp"
#include "common/numbers/logarithmic_integral.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr double kSlack = 1e-9;
/// Above the sum of 1/p over the primes from 7 to kMaxX^(1/3).
constexpr double kReciprocals = 2.5;

struct Bounds {
  double least = 0;
  double most = 0;

  [[nodiscard]] bool hold(i128 value) const {
    return real(value) >= least - std::abs(least) * kSlack && real(value) <= most + std::abs(most) * kSlack;
  }
};

/// At least the sum of 1/n over the n >= 1 of a range.
double harmonic(Range range) {
  range.begin = std::max<u64>(range.begin, 1);
  return range.empty() ? 0 : 1 / real(range.begin) + std::log1p(real(range.width() - 1) / real(range.begin));
}

/// B's points are cut into parts. The primes p of a part are counted within Schoenfeld's bounds, and so is π
/// at its ends.
Bounds b_bounds(const Parameters& parameters, Range points) {
  constexpr int kParts = 4;
  const Range all = Range::after(parameters.y, isqrt(parameters.x));
  Bounds bounds;
  for (int left = kParts; left > 0 && !points.empty(); --left) {
    const double growth = std::pow(real(points.end) / real(points.begin), 1.0 / left);
    const Range part =
        left == 1 ? points : points & Range{0, static_cast<u64>(real(points.begin) * growth) + 1};
    if (part.empty()) continue;
    points.begin = part.end;
    const Range primes = all & divisors_into(parameters.x, part);
    if (primes.empty()) continue;
    const PiBounds before = pi_bounds(primes.begin - 1);
    const PiBounds after = pi_bounds(primes.end - 1);
    if (after.least > before.most)
      bounds.least += real((after.least - before.most) * pi_bounds(part.begin).least);
    bounds.most += real(std::min<u128>(after.most - before.least, primes.width()) * pi_bounds(part.end).most);
  }
  return bounds;
}

/// At least the sum of the points of all leaves with a point in the range. For each p, the sum of x/(p·m)
/// over consecutive m is at most its first term plus an integral.
double sum_of_points(const Parameters& parameters, Range points) {
  const double least = real(std::max<u64>(points.begin, 1));
  const double leaders =
      real(std::min(icbrt(parameters.x), isqrt(divide(parameters.x, std::max<u64>(points.begin, 1)))));
  return leaders * real(points.end) +
         kReciprocals * real(parameters.x) * std::log1p(real(points.width()) / least);
}

/// The share of the numbers up to n that are prime is at most this, for any n from `least` on (Rosser and
/// Schoenfeld).
double prime_share(u64 least) { return 1.26 / std::log(real(std::max<u64>(least, 3))); }

Bounds bounds_of(const Parameters& parameters, Term term, Range slice) {
  const double x = real(parameters.x);
  if (parameters.x < kLeastFormulaX) return {0, real(slice.width())};
  switch (term) {
    case Term::kPhi0: return {-x * harmonic(slice), x * harmonic(slice)};
    case Term::kSigma: {
      // For each p, both of its terms are at most x/p. Each of the closed forms is at most x.
      const double most =
          x * harmonic(slice & Range{parameters.x_star + 1, kBeyond}) + (slice.begin == 0 ? 4 * x : 0);
      return {-most, most};
    }
    case Term::kLowAC: {
      // A leaf is at most twice its point. Only a composite m, which needs p² < z, makes it negative.
      const double most =
          2 * x * std::min(kReciprocals, harmonic(slice)) * harmonic({slice.begin, parameters.z + 1});
      return {slice.begin > isqrt(parameters.z) ? 0 : -most, most};
    }
    case Term::kHighAC: {
      // A negative leaf has u < p² < z.
      const double most = sum_of_points(parameters, slice) * prime_share(slice.begin);
      return {slice.begin >= parameters.z ? 0 : -most, most};
    }
    case Term::kB: return b_bounds(parameters, slice);
    case Term::kD: return {-sum_of_points(parameters, slice), sum_of_points(parameters, slice)};
  }
  return {};
}

std::optional<std::string> why_states_impossible(const Task& task, const Sums& sums) {
  if (task.term == Term::kD) return std::nullopt;
  if (task.term != Term::kB && task.term != Term::kHighAC) {
    if (sums.state_at_begin == 0 && sums.state_at_end == 0) return std::nullopt;
    return "it has states, and its term has none";
  }
  if (auto reason = why_impossible(task.interval.begin - 1, sums.state_at_begin)) return reason;
  if (auto reason = why_impossible(task.interval.end - 1, sums.state_at_end)) return reason;
  if (sums.state_at_end < sums.state_at_begin ||
      sums.state_at_end - sums.state_at_begin > task.interval.width() / 2 + 1) {
    return "its states give " + to_string(task.interval) + " an impossible number of primes";
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> why_impossible(const Task& task, const Sums& sums) {
  const std::vector<Interval> parts = slices(task.interval);
  if (sums.slices.size() != parts.size()) {
    return "it has " + to_string(sums.slices.size()) + " sums for " + to_string(parts.size()) + " slices";
  }
  i128 total = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!bounds_of(task.parameters, task.term, Range::of(parts[i])).hold(sums.slices[i])) {
      return "its sum of " + std::string(title(task.term)) + " over " + to_string(parts[i]) +
             " is outside the proven bounds";
    }
    total += sums.slices[i];
  }
  if (total != sums.total) return "its slices do not add up to its total";
  return why_states_impossible(task, sums);
}

std::optional<std::string> why_impossible(u128 x, i128 count) {
  PiBounds bounds;
  if (x <= power(10, 24)) {
    bounds = pi_bounds(x);
  } else {
    // Dusart (2010). Schoenfeld's bounds are proven only a little beyond 1e25.
    const double log = std::log(real(x));
    const double first = real(x) / log;
    bounds.least = static_cast<u128>(first * (1 + 1 / log + 2 / (log * log)) * (1 - kSlack));
    bounds.most = static_cast<u128>(first * (1 + 1 / log + 2.334 / (log * log)) * (1 + kSlack));
  }
  if (count >= 0 && Interval::closed(bounds.least, bounds.most).contains(static_cast<u128>(count)))
    return std::nullopt;
  return "π(" + to_short_string(x) + ") is proven to be from " + to_string(bounds.least) + " to " +
         to_string(bounds.most) + ", and cannot be " +
         (count < 0 ? "negative" : to_string(static_cast<u128>(count)));
}

}  // namespace primeherd::combinatorial
