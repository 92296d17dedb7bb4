#include "common/sieve/tuplets/tuplet_plan.hpp"

#include <algorithm>
#include <limits>

#include "common/sieve/indexed_tier.hpp"
#include "common/sieve/tuplets/tuplet_engine.hpp"

namespace primeherd::sieve {
namespace {

constexpr std::array<std::size_t, 11> kMaskCounts{16, 32, 48, 64, 96, 128, 160, 208, 272, 368, kMostMasks};
/// Beside striking primes, masks pay up to about this many for each member.
constexpr std::size_t kMasksPerMember = 80;

/// Tries plans, one choice in each function, and keeps the quickest that fits.
class Search {
 public:
  Search(const TupletPattern& pattern, const Request& request)
      : pattern_(pattern), request_(request), full_limit_(full_limit(pattern, request.end)) {
    // The plan of last resort fits the least memory that a TupletSieve accepts.
    best_.tiers.geometry = request.geometry;
    best_.tiers.chunk_rows = static_cast<u32>(std::min<u128>(rows_of(best_), kMaxChunkRows));
    best_clock_ = predict(best_, pattern, request);
  }

  TupletPlan best() {
    TupletPlan plan;
    unsigned& threads = plan.tiers.threads;
    for (threads = request_.threads;; threads = threads * 2 / 3) {
      short_of_memory_ = false;
      try_wheels(plan);
      // Fewer threads are quicker only if the work is tiny, or if they leave each other more memory.
      const bool tiny = best_clock_ < 1e-3 * threads;
      if (threads == 1 || !(tiny || short_of_memory_)) return best_;
    }
  }

 private:
  [[nodiscard]] u128 rows_of(const TupletPlan& plan) const {
    return divide_up<u128>(request_.width, primorial(plan.wheel_primes));
  }

  void try_wheels(TupletPlan plan) {
    for (plan.wheel_primes = 1; plan.wheel_primes <= kMostWheelPrimes; ++plan.wheel_primes) {
      const u128 rows = rows_of(plan);
      try_indexed(plan);
      // Planes this long gain nothing more from their length, so the next wheel is better.
      if (rows / kMaxChunkRows > 64) continue;

      const u128 fewest_chunks = divide_up<u128>(rows, kMaxChunkRows);
      try_limits(in_chunks(plan, fewest_chunks));
      const u64 planes = TupletWheel::plane_count(pattern_, plan.wheel_primes);
      const u128 shared_chunks = divide_up<u64>(8 * plan.tiers.threads, planes);
      if (plan.tiers.threads > 1 && shared_chunks > fewest_chunks) try_limits(in_chunks(plan, shared_chunks));
      if (rows == 1) return;  // a larger wheel would only have more planes
    }
  }

  [[nodiscard]] TupletPlan in_chunks(TupletPlan plan, u128 chunks) const {
    Plan& tiers = plan.tiers;
    tiers.chunk_rows = static_cast<u32>(divide_up(rows_of(plan), chunks));
    tiers.geometry = request_.geometry;
    // The small tier needs two rounds in a block, and a short plane is a short block.
    tiers.geometry.small_limit = std::min(tiers.geometry.small_limit, tiers.chunk_rows / 16);
    return plan;
  }

  void try_limits(TupletPlan plan) {
    for (const std::size_t mask_count : kMaskCounts) {
      plan.mask_count = mask_count;
      plan.tiers.limit = least_primes()[plan.wheel_primes + mask_count - 1];
      try_plan(plan);
    }
    plan.mask_count = masks_beside_strikes();
    for (u64 limit = kFirstSievedTuplet;; limit *= 2) {
      plan.tiers.limit = std::min(limit, full_limit_);
      try_plan(plan);
      if (limit >= std::min<u64>(full_limit_, kMediumLimit)) return;
    }
  }

  [[nodiscard]] std::size_t masks_beside_strikes() const {
    return std::min(kMasksPerMember * pattern_.size(), kMostMasks);
  }

  /// Cuts the rows into more and more equal chunks, until that has stopped paying.
  void try_indexed(TupletPlan plan) {
    const u64 modulus = primorial(plan.wheel_primes);
    if (std::ranges::find(kWheels, modulus) == kWheels.end()) return;
    plan.mask_count = masks_beside_strikes();
    plan.tiers.modulus = static_cast<u32>(modulus);
    plan.tiers.limit = full_limit_;
    plan.tiers.large_primes = LargePrimes::kIndexed;
    if (!IndexedTier::suits(plan.tiers, request_.end)) return;

    const u128 rows = rows_of(plan);
    double previous = kNever;
    for (u128 chunks = divide_up<u128>(rows, kMaxChunkRows); chunks <= rows; chunks += 1 + chunks / 4) {
      plan = in_chunks(plan, chunks);
      const double clock = try_plan(plan);
      if (clock > previous || plan.tiers.chunk_rows < request_.geometry.segment_rows() / 8) return;
      previous = clock;
    }
  }

  double try_plan(TupletPlan& plan) {
    const double clock = predict(plan, pattern_, request_);
    const u64 sinks = plan.tiers.threads * request_.sink_bytes;
    if (TupletEngine::footprint(pattern_, plan) + sinks > request_.memory_bytes) {
      short_of_memory_ = short_of_memory_ || clock < best_clock_;
      return kNever;
    }
    if (clock < best_clock_) {
      best_ = plan;
      best_clock_ = clock;
    }
    return clock;
  }

  static constexpr double kNever = std::numeric_limits<double>::infinity();
  const TupletPattern& pattern_;
  const Request& request_;
  u64 full_limit_;
  TupletPlan best_;
  double best_clock_;
  bool short_of_memory_ = false;
};

}  // namespace

TupletPlan choose_plan(const TupletPattern& pattern, const Request& request) {
  return Search(pattern, request).best();
}

}  // namespace primeherd::sieve
