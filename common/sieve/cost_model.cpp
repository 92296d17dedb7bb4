#include "common/sieve/cost_model.hpp"

#include <algorithm>
#include <cmath>

#include "common/sieve/wheel.hpp"

namespace primeherd::sieve {
namespace {

// Seconds on the reference core, an AMD Zen 5 with AVX-512. Only their ratios steer the plans.
constexpr double kNano = 1e-9;
constexpr double kPatternsPerRow = 0.07 * kNano;
constexpr double kSmallHit = 0.35 * kNano;
constexpr double kMediumHit = 0.6 * kNano;
constexpr double kStrideVisit = 0.3 * kNano;
constexpr double kFirstHit = 0.4 * kNano;
constexpr double kPlaneStart = 3000 * kNano;
constexpr double kBasePrime = 20 * kNano;
constexpr double kLargeDecode = 0.5 * kNano;
constexpr double kLargeVisit = 0.2 * kNano;
constexpr double kLargeHit = 1.8 * kNano;
constexpr double kLineFetch = 4 * kNano;
constexpr double kFreshByte = 0.1 * kNano;
constexpr double kCell = 2 * kNano;
constexpr double kThreadStart = 100'000 * kNano;
/// Miller–Rabin, for each bit of the number and each base.
constexpr double kOneWordTestBit = 2.5 * kNano;
constexpr double kTwoWordTestBit = 8 * kNano;

double primes_up_to(double x) { return x < 8 ? 0 : x / (std::log(x) - 1.08); }

/// The sum of 1/p over the primes in (from, to]: their hits for each row.
double hits_per_row(double from, double to) {
  return to <= from ? 0 : std::log(std::log(to) / std::log(from));
}

/// The pattern, small and medium tiers for one plane.
double plane_seconds(const Geometry& geometry, double limit, double rows) {
  const double small_limit = std::min<double>(limit, geometry.small_limit);
  const double per_row = kPatternsPerRow + hits_per_row(kPatternLimit, small_limit) * kSmallHit +
                         hits_per_row(small_limit, limit) * kMediumHit;
  const double visits = primes_up_to(small_limit) * std::ceil(rows / (8.0 * geometry.block_bytes)) +
                        primes_up_to(limit) * std::ceil(rows / geometry.segment_rows());
  return kPlaneStart + primes_up_to(limit) * kFirstHit + rows * per_row + visits * kStrideVisit;
}

}  // namespace

double predict(Plan& plan, const Request& request) {
  const Geometry& geometry = plan.geometry;
  const double planes = plane_count(plan.modulus);
  const auto limit = static_cast<double>(plan.limit);
  const auto rows = static_cast<double>(rows_in(request.interval, plan.modulus));
  const double chunks = std::ceil(rows / plan.chunk_rows);
  const double chunk_rows = rows / chunks;
  Rates& rates = plan.rates;

  rates.per_row = plane_seconds(geometry, plan.base_limit(), chunk_rows) / chunk_rows +
                  request.cells_per_plane * kCell / rows;
  double in_pairs = planes * rows * rates.per_row;  // shared out in pairs of planes
  double in_pieces = 0;                             // shared out in pieces of a stream

  if (plan.large_primes != LargePrimes::kNone) {
    const bool stored = plan.large_primes == LargePrimes::kStored;
    const double sieving_rows = limit / plan.modulus;
    const double piece_rows = std::min<double>(sieving_rows, geometry.segment_rows());
    rates.per_sieving_row = plane_seconds(geometry, std::sqrt(limit), piece_rows) / piece_rows;
    const double stream = planes * sieving_rows * rates.per_sieving_row;

    const double planes_at_once = stored ? 2 : planes;
    const double segment_lines = std::min<double>(chunk_rows, geometry.segment_rows()) / 512;
    const double lines_per_hit = 1 - std::exp(-segment_lines / (plan.bucket_bytes / 4.0));
    const double buckets = planes_at_once * std::ceil(chunk_rows / geometry.segment_rows());
    rates.per_large_hit = kLargeHit + lines_per_hit * kLineFetch + buckets * 0.0005 * kNano;
    rates.per_large_prime = kLargeVisit + kLargeDecode / planes_at_once;
    const double primes = primes_up_to(limit) - primes_up_to(geometry.medium_limit);
    const double large = planes * (chunks * primes * rates.per_large_prime +
                                   rows * hits_per_row(geometry.medium_limit, limit) * rates.per_large_hit);
    const double fresh = (planes_at_once * chunk_rows / 8 + buckets * plan.bucket_bytes) * kFreshByte;
    if (stored) {
      in_pairs += large + plan.threads * fresh;
      in_pieces = request.table.serves(plan) ? 0 : stream;
    } else {
      in_pieces = large + chunks * (stream + fresh);
    }
  }

  if (plan.limit < full_limit(request.interval)) {
    const auto height = static_cast<double>(request.interval.end);
    const double per_base = std::log2(height) * (height < 0x1p64 ? kOneWordTestBit : kTwoWordTestBit);
    const double primes = 1 / std::log(height);
    // By Mertens' theorem, this share of the integers survives.
    const double survivors = std::max(primes, 0.5615 / std::log(std::max<double>(limit, kPatternLimit)));
    rates.per_tested_number = per_base * (2 + 12 * primes / survivors);
    in_pairs += static_cast<double>(request.interval.width()) * survivors * rates.per_tested_number;
  }

  plan.seconds = in_pairs + in_pieces;
  const double units = planes / 2 * (plan.large_primes == LargePrimes::kStreamed ? 1 : chunks);
  // Threads do not run at one pace, so on average they also wait a part of a unit for the last.
  const double turns = plan.threads == 1 ? units : std::ceil(units / plan.threads) + 0.25;
  return primes_up_to(plan.base_limit()) * kBasePrime + in_pairs * turns / units + in_pieces / plan.threads +
         (plan.threads - 1) * kThreadStart;
}

}  // namespace primeherd::sieve
