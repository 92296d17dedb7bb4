// The rates take the primes to have density 1/ln n, and add up the times of tuning.hpp for the leaves, runs
// and strikes that a term then has. They only forecast; no result depends on them.
#include "common/combinatorial/rates.hpp"

#include "common/combinatorial/b_planes.hpp"
#include "common/combinatorial/densities.hpp"
#include "common/combinatorial/rough_sieve.hpp"
#include "common/combinatorial/stages.hpp"

namespace primeherd::combinatorial {
namespace {

class Rates {
 public:
  explicit Rates(const Parameters& parameters)
      : parameters_(parameters),
        x_(real(parameters.x)),
        y_(real(parameters.y)),
        z_(real(parameters.z)),
        x_star_(real(parameters.x_star)),
        steps_(x_ < 1e14   ? 2
               : x_ < 1e17 ? 6
                           : 12) {}

  [[nodiscard]] double phi0(double m) const {
    return RoughSieve::seconds_per_number(m, 19) + rough_density(kBeyond, 19) * seconds::kOrdinaryLeaf;
  }

  /// Its points move by x/(p²·y) or 2x/p³ for each step of p, and one sieve follows them.
  [[nodiscard]] double sigma(double p) const {
    if (p <= x_star_) return 0;
    const double point = x_ / (p * std::max(p * p <= x_ / y_ ? y_ : p, p));
    const double step = (p * p <= x_ / y_ ? 1 : 2) * point / p;
    return prime_density(p) * 2 * seconds::kPoint + step * PrimeSegments::seconds_per_number(point) +
           2 * pi_seconds(point) / (2.0 * kSizes.points_at_once);
  }

  [[nodiscard]] double low_ac(double p) const {
    const double n = x_ / p;
    const double least = std::max(p, n / y_);
    const double first = p > x_star_ ? p : std::max(least, n / (p * p));
    if (first >= z_) return 0;
    double time = integrate(least, std::min(std::sqrt(n), n / first), steps_,
                            [&](double q) { return easy_run(n, q, p); });
    if (p <= x_star_) {
      time += integrate(p, std::sqrt(z_), steps_ / 2, [&](double q) {
        return prime_density(q) *
               integrate(std::max(q, first / q), z_ / q, 2, [&](double r) { return easy_run(n / q, r, q); });
      });
    }
    return prime_density(p) * time;
  }

  [[nodiscard]] double high_ac(double u) const {
    const double most = std::sqrt(x_ / u);
    const auto each = [&](double p) {
      return prime_density(p) * easy_run(x_ / p, x_ / (p * u), p) * x_ / (p * u * u);
    };
    const double passes = 1 + std::floor(std::max(0.0, most - x_star_) / real(kSizes.leader_span));
    return passes * PrimeSegments::seconds_per_number(u) +
           integrate(std::max(x_star_, x_ / (u * u)), most, steps_ / 2, each) +
           integrate(std::max(std::sqrt(u), x_ / (u * y_)), std::min(x_star_, most), steps_ / 2, each);
  }

  [[nodiscard]] double b(double u) const {
    const double divisors = x_ / (u * u);
    const double listing = divisors * (PrimeSegments::seconds_per_number(x_ / u) + seconds::kListing);
    if (x_ / y_ >= real(kSizes.least_b_stretch) && u >= real(least_point_for_planes(parameters_, kSizes)))
      return listing + plane_seconds(parameters_, u, kUsualBytes);
    const double points = divisors * prime_density(x_ / u);
    return listing + PrimeSegments::seconds_per_number(u) + points * ranked_leaf(1 / points, x_ / u);
  }

  [[nodiscard]] double d(double u) const {
    const double last = std::min(x_star_, std::sqrt(x_ / u));
    const double all_leaves = x_ / (u * u) * kMemberShare * kSpan / 2;
    const bool has_tree = all_leaves > kMostSteppedLeaves;
    const auto each = [&](double p) {
      const double m = x_ / (p * u);
      const double leaves = m / u * rough_density(m, p) * kSpan;
      return prime_density(p) * hard_segment(p, m, leaves, has_tree, segments_near(u)) / kSpan;
    };
    return strike_seconds(last) * (1 + (has_tree                             ? seconds::kTreeShare
                                        : all_leaves > kUsualUncountedLeaves ? seconds::kStepShare
                                                                             : 0)) +
           integrate(std::max(20.0, x_ / (u * z_)), std::min(last, std::sqrt(u)), 2 * steps_, each);
  }

 private:
  static constexpr Sizes kSizes{};
  static constexpr double kSpan = kSegmentSpan;
  /// Between those of the vector targets.
  static constexpr double kUsualUncountedLeaves = 200;
  static constexpr double kUsualTreeLeaves = 1500;

  static double segments_near(double u) {
    return std::clamp(2 * u / real(kSizes.least_spanned_point), 1.0, real(kSpanSegments));
  }

  /// The time of a leaf in a ranked segment, whose neighbours' points are this far away.
  static double ranked_leaf(double spacing, double m) {
    return (spacing < 200 ? seconds::kCloseLeaf : seconds::kLoneLeaf) +
           (m < real(kLeastWideM) ? 0 : seconds::kWideLeaf);
  }

  /// For each number near q, the time of the leaves n/q with a prime q. The next run's n is smaller by the
  /// gap between the primes near `leader`, as a share of it.
  static double easy_run(double n, double q, double leader) {
    const double points = n / (q * q);
    const double leaves = prime_density(q);
    const double spacing = points / leaves;
    const double segments = segments_near(n / q);
    if (segments > 1 && kSpan / spacing < kFewEasyLeaves)
      return leaves * seconds::kFarLeaf + points / (segments * kSpan) * seconds::kRun;
    const double drift = n / q / (leader * prime_density(leader));
    const double leaf = drift * kLeastTileSharing > kSpan ? ranked_leaf(spacing, q)
                        : spacing <= kMostCountedSpacing && spacing * drift <= kMostCountedDrift
                            ? seconds::kCountedLeaf
                            : seconds::kTiledLeaf;
    return leaves * leaf + points / kSpan * seconds::kRun;
  }

  /// The time of one prime's leaves in a segment of D, each way as HardSummer would choose it.
  static double hard_segment(double p, double m, double leaves, bool has_tree, double segments) {
    const double in_span = std::min(1.0, leaves * segments) * seconds::kHardRun / segments;
    if (p > real(kSizes.least_span_prime) && leaves < kFewHardLeaves && segments > 1)
      return in_span + leaves * (seconds::kFilteredLeaf + seconds::kFarLeaf);
    const bool scans = !has_tree || p <= kPatternLimit;
    const double finding = leaves * seconds::kFilteredLeaf +
                           (leaves < kFewQueuedLeaves ? in_span + std::min(1.0, leaves) * seconds::kQueuedRun
                                                      : seconds::kHardRun);
    if (leaves > (scans ? kMostScannedRun : kUsualTreeLeaves))
      return finding + seconds::kRank + leaves * ranked_leaf(kSpan / leaves, m);
    return finding + (scans ? std::min(1.0, leaves) * seconds::kScan + leaves * seconds::kScannedLeaf
                            : leaves * seconds::kTreeLeaf);
  }

  const Parameters& parameters_;
  double x_, y_, z_, x_star_;
  int steps_;
};

}  // namespace

double seconds_per_unit(const Parameters& parameters, Term term, double at) {
  constexpr std::array kRates{&Rates::phi0,    &Rates::sigma, &Rates::low_ac,
                              &Rates::high_ac, &Rates::b,     &Rates::d};
  return (Rates(parameters).*kRates[static_cast<std::size_t>(term)])(at);
}

}  // namespace primeherd::combinatorial
