#include "common/sieve/plan.hpp"

#include <algorithm>
#include <limits>

#include "common/sieve/cost_model.hpp"
#include "common/sieve/engine.hpp"
#include "common/sieve/indexed_tier.hpp"

namespace primeherd::sieve {
namespace {

/// Tries plans, one choice in each function, and keeps the quickest that fits.
class Search {
 public:
  explicit Search(const Request& request) : request_(request) {
    // The plan of last resort fits the least memory that a Sieve accepts.
    best_.geometry = request.geometry;
    best_.limit = std::min<u64>(full_limit(request.end), request.geometry.small_limit);
    best_.chunk_rows = static_cast<u32>(std::min<u128>(request.rows(best_.modulus), kMaxChunkRows));
    best_clock_ = predict(best_, request);
  }

  Plan best() {
    Plan plan{.geometry = request_.geometry};
    for (plan.threads = request_.threads;; plan.threads = plan.threads * 2 / 3) {
      short_of_memory_ = false;
      try_wheels(plan);
      // Fewer threads are quicker only if the work is tiny, or if they leave each other more memory.
      const bool tiny = best_clock_ < 1e-3 * plan.threads;
      if (plan.threads == 1 || !(tiny || short_of_memory_)) return best_;
    }
  }

 private:
  void try_wheels(Plan plan) {
    constexpr u128 kLeastRows = 4096;  // shorter planes spend their time starting
    for (const u32 modulus : kWheels) {
      if (modulus > request_.largest_modulus) break;
      if (modulus != kWheels[0] && request_.rows(modulus) < kLeastRows) break;
      plan.modulus = modulus;
      try_limits(plan);
    }
  }

  void try_limits(Plan plan) {
    const u64 full = full_limit(request_.end);
    plan.limit = full;
    try_sources(plan);
    // Miller–Rabin spends its time on the primes, so sieving deeper than the medium tier gains little.
    plan.large_primes = LargePrimes::kNone;
    if (plan.modulus != kWheels[0]) return;
    for (plan.limit = kMediumLimit; plan.limit >= kPatternLimit; plan.limit /= 8) {
      if (plan.limit < full && plan.limit / 64 < request_.width + kPatternLimit) try_chunks(plan);
    }
  }

  void try_sources(Plan plan) {
    plan.large_primes = plan.limit <= kMediumLimit ? LargePrimes::kNone : LargePrimes::kStreamed;
    try_chunks(plan);
    plan.large_primes = LargePrimes::kIndexed;
    if (IndexedTier::suits(plan, request_.end)) try_chunks(plan);
  }

  /// Cuts the rows into more and more equal chunks, until that has stopped paying.
  void try_chunks(Plan plan) {
    const u128 rows = request_.rows(plan.modulus);
    double previous = kNever;
    int rises = 0;
    for (u128 chunks = divide_up<u128>(rows, kMaxChunkRows); chunks <= rows; chunks += 1 + chunks / 4) {
      plan.chunk_rows = static_cast<u32>(divide_up(rows, chunks));
      const double clock = try_buckets(plan);
      if (clock == kNever) {
        if (plan.chunk_rows < plan.geometry.segment_rows() / 8) return;
        continue;
      }
      // One more chunk may suit the threads badly where two more suit them well.
      rises = clock < previous ? 0 : rises + 1;
      if (rises == (plan.threads == 1 ? 1 : 4)) return;
      previous = std::min(previous, clock);
    }
  }

  double try_buckets(Plan plan) {
    if (plan.large_primes != LargePrimes::kStreamed) return try_plan(plan);
    constexpr u32 kLeastBucketBytes = 1024;
    double best = kNever;
    for (plan.bucket_bytes = 2 * plan.geometry.segment_bytes; plan.bucket_bytes >= kLeastBucketBytes;
         plan.bucket_bytes /= 2) {
      const double clock = try_plan(plan);
      if (clock > best) break;
      best = clock;
    }
    return best;
  }

  double try_plan(Plan& plan) {
    if (Engine::footprint(plan) + plan.threads * request_.sink_bytes > request_.memory_bytes) {
      short_of_memory_ = true;
      return kNever;
    }
    const double clock = predict(plan, request_);
    if (clock < best_clock_) {
      best_ = plan;
      best_clock_ = clock;
    }
    return clock;
  }

  static constexpr double kNever = std::numeric_limits<double>::infinity();
  const Request& request_;
  Plan best_;
  double best_clock_;
  bool short_of_memory_ = false;
};

}  // namespace

Plan choose_plan(const Request& request) { return Search(request).best(); }

}  // namespace primeherd::sieve
