#include <algorithm>
#include <cmath>

#include "common/sieve/cost_model.hpp"
#include "common/sieve/tuplets/tuplet_plan.hpp"

namespace primeherd::sieve {
namespace {

// Seconds on the reference core of cost_model.cpp.
constexpr double kNano = 1e-9;

/// For each mask and row, while the masks of a pass stay in L1.
constexpr double kCachedMaskRow = 0.0008 * kNano;
/// The same for a mask that is read from L2: its period is long, or the plane too short to read it twice.
constexpr double kUncachedMaskRow = 0.0013 * kNano;
constexpr double kCachedMasks = 160;
/// Without IFMA, a CPU most likely has vectors of half the width.
constexpr double kNarrowVectorFactor = 1.6;
constexpr double kMaskStart = 4 * kNano;
constexpr double kMaskBuild = 1000 * kNano;

constexpr double kPlaneStart = 300 * kNano;
constexpr double kScannedRow = 0.012 * kNano;
constexpr double kSurvivor = 3.5 * kNano;
constexpr double kStrikingPrime = 90 * kNano;
constexpr double kFreshByte = 0.5 * kNano;
constexpr double kThreadStart = 100'000 * kNano;

double mask_seconds_per_row(const TupletPlan& plan, double rows, bool has_ifma) {
  const auto masks = static_cast<double>(plan.mask_count);
  const double tiles = std::ceil(rows / (8.0 * kTileBytes));
  const double cached = std::min(masks, kCachedMasks) * std::max(0.0, 1 - 1.5 / tiles);
  const double per_row = cached * kCachedMaskRow + (masks - cached) * kUncachedMaskRow;
  return (per_row * (has_ifma ? 1 : kNarrowVectorFactor) * tiles * 8 * kTileBytes + masks * kMaskStart) /
         rows;
}

/// What becomes of the survivors, for each integer of the interval.
double survivor_seconds(const TupletPattern& pattern, const Request& request, double limit) {
  const auto members = static_cast<double>(pattern.size());
  const double prime_share = 1 / std::log(static_cast<double>(request.end));
  const double tuplets = pattern.constant() * std::pow(prime_share, members);
  if (limit >= static_cast<double>(full_limit(pattern, request.end))) return tuplets * kSurvivor;

  // By Mertens' theorem, this share of the integers has no prime factor up to the limit.
  const double surviving_share = std::max(prime_share, 0.5615 / std::log(limit));
  const double survivors = pattern.constant() * std::pow(surviving_share, members);
  // Members meet the first base in turn, until one fails. Only tuplets meet the other bases.
  const double first_tests = std::min(members, 1 / std::max(1e-9, 1 - prime_share / surviving_share));
  const TestSeconds test = test_seconds(request.end, request.has_ifma);
  return survivors * (kSurvivor + first_tests * test.first_base) + tuplets * members * test.other_bases;
}

}  // namespace

double predict(TupletPlan& plan, const TupletPattern& pattern, const Request& request) {
  Plan& tiers = plan.tiers;
  const auto members = static_cast<double>(pattern.size());
  const auto width = static_cast<double>(request.width);
  const auto planes = static_cast<double>(TupletWheel::plane_count(pattern, plan.wheel_primes));
  const double rows = std::ceil(width / static_cast<double>(primorial(plan.wheel_primes)));
  const double chunks = std::ceil(rows / tiers.chunk_rows);
  const double chunk_rows = rows / chunks;
  const double last_masked = least_primes()[plan.wheel_primes + plan.mask_count - 1];
  const double limit = std::max(static_cast<double>(tiers.limit), last_masked);
  const double base_limit = std::max<double>(tiers.base_limit(), last_masked);

  plan.seconds_per_row =
      kPlaneStart / chunk_rows + kScannedRow + mask_seconds_per_row(plan, chunk_rows, request.has_ifma) +
      members * striking_seconds_per_row(tiers.geometry, last_masked, base_limit, chunk_rows) +
      survivor_seconds(pattern, request, limit) * width / (planes * rows);
  // Threads share out whole planes of a chunk, and the indexed tier's sorting in much finer pieces.
  double in_planes = planes * rows * plan.seconds_per_row;
  double in_pieces = 0;
  double fresh_bytes = tiers.threads * (std::min<double>(chunk_rows / 8, tiers.geometry.segment_bytes) +
                                        members * primes_up_to(base_limit) * sizeof(u32));

  const bool indexed = tiers.large_primes == LargePrimes::kIndexed;
  if (indexed) {
    predict(tiers, request);  // for its rates
    const double large_primes = primes_up_to(limit) - primes_up_to(base_limit);
    in_planes += members * planes * rows * hits_per_row(base_limit, limit) * tiers.rates.per_large_hit;
    in_pieces = chunks * large_primes * tiers.rates.per_large_prime +
                limit / tiers.modulus * plane_count(tiers.modulus) * tiers.rates.per_sieving_row;
    fresh_bytes += large_primes * sizeof(u16) + tiers.threads * chunk_rows / 8;
  }
  plan.seconds = in_planes + in_pieces;

  const double units = planes * (indexed ? 1 : chunks);
  const double turns = tiers.threads == 1 ? units : std::ceil(units / tiers.threads) + 0.25;
  const double teams = indexed ? 2 * chunks : 1;
  const double start =
      static_cast<double>(plan.mask_count) * kMaskBuild + primes_up_to(base_limit) * kStrikingPrime;
  return start + in_planes * turns / units + (in_pieces + fresh_bytes * kFreshByte) / tiers.threads +
         teams * (tiers.threads - 1) * kThreadStart;
}

}  // namespace primeherd::sieve
