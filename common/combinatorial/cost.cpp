// The cost model takes the primes to have density 1/ln n, and adds up the times of tuning.hpp for the leaves,
// runs and strikes that a term then has. Its doubles only forecast; no result depends on them.
#include "common/combinatorial/cost.hpp"

#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

double prime_density(double n) { return 1 / std::log(std::max(n, 3.0)); }
double primes_up_to(double n) { return n / std::max(1.0, std::log(std::max(n, 1.0)) - 1.08); }

/// The sum of `each(p)` over the primes between two bounds, by the midpoint rule in ln p.
template <typename Each>
double sum_over_primes(double least, double most, const Each& each) {
  if (most <= least) return 0;
  constexpr int kSteps = 6;
  const double log_least = std::log(least);
  const double step = (std::log(most) - log_least) / kSteps;
  double sum = 0;
  for (int i = 0; i < kSteps; ++i) {
    const double log_p = log_least + (i + 0.5) * step;
    const double p = std::exp(log_p);
    sum += each(p) * p / log_p * step;
  }
  return sum;
}

/// The time for each unit of a term's variable, at a value of it.
class Rates {
 public:
  explicit Rates(const Parameters& parameters)
      : x_(real(parameters.x)),
        y_(real(parameters.y)),
        z_(real(parameters.z)),
        x_star_(real(parameters.x_star)) {}

  [[nodiscard]] double operator()(Term term, double at) const {
    switch (term) {
      case Term::kPhi0: return kRoughDensity * seconds::kOrdinaryLeaf;
      case Term::kSigma: return prime_density(at) * 2 * seconds::kPoint;
      case Term::kLowAC: return prime_density(at) * low_ac(at);
      case Term::kHighAC: return high_ac(at);
      case Term::kB: return b(at);
      case Term::kD: return d(at);
    }
    return 0;
  }

 private:
  static constexpr double kRoughDensity = 0.165;
  static constexpr double kSpan = kSegmentSpan;
  static constexpr double kFewLeaves = 1024;

  /// The time of a leaf whose neighbours' points are this far away.
  static double leaf(double spacing) {
    return seconds::kLeaf * (spacing < 170 ? 0.7 : spacing < 350 ? 0.9 : 1.6);
  }

  /// For each point near u, the time of the leaves n/q with a prime q.
  static double prime_leaves(double n, double u) {
    const double leaves = n / (u * u) * prime_density(n / u);
    return leaves * leaf(1 / leaves) + seconds::kRun / kSpan;
  }

  /// The share of the numbers near m that are products of two primes above p.
  static double product_density(double m, double p) {
    return m <= p * p ? 0 : std::log(std::log(m) / std::log(p) - 1) / std::log(m);
  }

  /// For one p.
  [[nodiscard]] double low_ac(double p) const {
    const double n = x_ / p;
    const double least = std::max(p, n / y_);
    const double first = p > x_star_ ? p : std::max(least, n / (p * p));
    if (first >= y_) return 0;
    const double most = std::min(std::sqrt(n), n / first);
    const double segments = std::max(0.0, n / least - n / most) / kSpan + 1;
    double time =
        sum_over_primes(least, most, [&](double q) { return leaf(n / (q * q * prime_density(q))); }) +
        segments * seconds::kRun;
    if (p <= x_star_ && p * p < z_ && first < z_) {
      time += (z_ - first) * product_density((z_ + first) / 2, p) * leaf(kSpan) +
              (primes_up_to(std::sqrt(z_)) - primes_up_to(p)) * ((n / first - n / z_) / kSpan + 1) *
                  seconds::kRun;
    }
    return time;
  }

  [[nodiscard]] double high_ac(double u) const {
    const double most = std::sqrt(x_ / u);
    const auto each = [&](double p) { return prime_leaves(x_ / p, u); };
    return PrimeSegments::seconds_per_number(u) +
           sum_over_primes(std::max(x_star_, x_ / (u * u)), most, each) +
           sum_over_primes(std::max(std::sqrt(u), x_ / (u * y_)), std::min(x_star_, most), each);
  }

  [[nodiscard]] double b(double u) const {
    return PrimeSegments::seconds_per_number(u) + prime_leaves(x_, u) +
           x_ / (u * u) * (PrimeSegments::seconds_per_number(x_ / u) + seconds::kListing);
  }

  [[nodiscard]] double d(double u) const {
    const double last = std::min(x_star_, std::sqrt(x_ / u));
    const auto each = [&](double p) {
      const double m = x_ / (p * u);
      const bool mixed = p * p < z_;
      // Buchstab's function is near 0.56 from 2.5 on.
      const double density = m > p * p * p ? 0.56 / std::log(p) : prime_density(m) + product_density(m, p);
      const double leaves = m / u * density;
      const double in_segment = leaves * kSpan;
      const double upkeep = in_segment > kFewLeaves
                                ? seconds::kRank + seconds::kRun
                                : std::min(1.0, in_segment) * (seconds::kSweep + seconds::kRun);
      return leaves * (in_segment > kFewLeaves ? leaf(1 / leaves) : seconds::kSweptLeaf) + upkeep / kSpan +
             (mixed ? m / u * kRoughDensity * seconds::kFilter : 0);
    };
    return strike_seconds(last) +
           sum_over_primes(std::max(20.0, x_ / (u * z_)), std::min(last, std::sqrt(u)), each);
  }

  double x_, y_, z_, x_star_;
};

}  // namespace

double strike_seconds(double last_prime) {
  const double patterns = primes_up_to(std::min<double>(last_prime, kPatternLimit));
  const double last = std::max<double>(last_prime, kPatternLimit);
  const double strikes = 8.0 * kSegmentBytes * std::log(std::log(last) / std::log(kPatternLimit));
  return (patterns * seconds::kPattern + strikes * seconds::kStrike + primes_up_to(last) * seconds::kVisit) /
         kSegmentSpan;
}

double pi_seconds(double n) {
  if (n < kLeastCountedPi) return 1e-4 + n * PrimeSegments::seconds_per_number(n);
  return 1e-3 + 0.7 * std::pow(n / 1e16, 0.62);
}

CostModel::CostModel(const Parameters& parameters) : parameters_(parameters) {
  const Rates rates(parameters);
  for (const Term term : kTerms) {
    const Range whole = Range::of(extent(parameters, term));
    std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
    knots.push_back({whole.begin, 0});
    if (parameters.x < kLeastFormulaX) {
      if (!whole.empty()) knots.push_back({whole.end, 1e-5});
      continue;
    }
    // Knots are spaced evenly in the logarithm, from where the leaves begin. A short count needs few.
    const double least_leaf = std::cbrt(real(parameters.x / parameters.z));
    const double first = term == Term::kD       ? least_leaf * least_leaf
                         : term == Term::kLowAC ? least_leaf
                                                : real(whole.begin);
    const int steps = term == Term::kPhi0 || term == Term::kSigma ? 1 : parameters.x < power(10, 14) ? 8 : 96;
    for (int step = 0; step <= steps; ++step) {
      const double at =
          std::max(first, 1.0) * std::pow(real(whole.end) / std::max(first, 1.0), real(step) / steps);
      const u64 end = step == steps ? whole.end : std::min(whole.end, static_cast<u64>(at));
      const Knot last = knots.back();
      if (end <= last.at) continue;
      // No rate is 0, so that every time has one cut.
      const double rate = std::max(1e-12, rates(term, (real(last.at) + real(end)) / 2));
      knots.push_back({end, last.seconds + rate * real(end - last.at)});
    }
  }
}

double CostModel::seconds_before(Term term, u128 at) const {
  const std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
  const auto next =
      std::partition_point(knots.begin(), knots.end(), [&](const Knot& knot) { return knot.at <= at; });
  if (next == knots.begin()) return 0;
  const Knot& last = *(next - 1);
  if (next == knots.end()) return last.seconds;
  return std::min(next->seconds, last.seconds + (next->seconds - last.seconds) *
                                                    (real(at - last.at) / real(next->at - last.at)));
}

double CostModel::seconds(Term term, Interval interval) const {
  return interval.empty() ? 0 : seconds_before(term, interval.end) - seconds_before(term, interval.begin);
}

u128 CostModel::cut(Term term, u128 begin, double seconds) const {
  const std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
  const double target = seconds_before(term, begin) + std::max(0.0, seconds);
  const auto next = std::partition_point(knots.begin(), knots.end(),
                                         [&](const Knot& knot) { return knot.seconds <= target; });
  if (next == knots.end()) return knots.back().at;
  const Knot& last = *(next - 1);
  const double share = (target - last.seconds) / (next->seconds - last.seconds);
  const u128 at = last.at + static_cast<u64>(share * real(next->at - last.at));
  return std::min<u128>(std::max(at, begin + 1), knots.back().at);
}

double CostModel::startup_seconds(Term term, u128 begin) const {
  const auto& [x, y, z, x_star, k] = parameters_;
  constexpr double kAnyTask = 1e-4;
  if (x < kLeastFormulaX) return kAnyTask;
  const double sieve_to_y = real(y) * PrimeSegments::seconds_per_number(real(y));
  switch (term) {
    case Term::kPhi0: return kAnyTask;
    case Term::kSigma: return kAnyTask + (begin == 0 ? pi_seconds(std::sqrt(real(x))) : 0);
    case Term::kLowAC:
      return kAnyTask + sieve_to_y * std::min(1.0, real(x / y) / std::pow(real(begin + 1), 2));
    case Term::kHighAC:
    case Term::kB: return kAnyTask + pi_seconds(real(begin));
    case Term::kD:
      return kAnyTask +
             phi_seconds(real(begin), std::min(real(x_star), std::sqrt(real(x) / real(begin + 1))));
  }
  return kAnyTask;
}

double CostModel::table_seconds(Term term) const {
  const TableSet tables = tables_of(term);
  const double y = real(parameters_.y);
  const double z = real(parameters_.z);
  return (tables.primes ? y * (PrimeSegments::seconds_per_number(y) + seconds::kListing) : 0) +
         (tables.rough
              ? z * (seconds::kFactoring + seconds::kVisit * primes_up_to(std::sqrt(z)) / kFactoredSpan)
              : 0);
}

double CostModel::total_seconds() const {
  double total = table_seconds(Term::kD);
  for (const Term term : kTerms) {
    const Interval whole = extent(parameters_, term);
    if (!whole.empty()) total += startup_seconds(term, whole.begin) + seconds(term, whole);
  }
  return total;
}

}  // namespace primeherd::combinatorial
