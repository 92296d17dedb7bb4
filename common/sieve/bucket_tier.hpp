#pragma once

#include <mutex>

#include "common/sieve/meter.hpp"
#include "common/sieve/plan.hpp"
#include "common/sieve/plane_sieve.hpp"

namespace primeherd::sieve {

/// Bitmaps for all planes of a chunk.
struct Planes {
  u8* bitmaps = nullptr;
  /// From one plane's bitmap to the next.
  u64 plane_bytes = 0;

  u128 first_row = 0;
  u32 rows = 0;
  /// Threads strike the same planes, so each segment is guarded by one of these.
  std::span<std::mutex> locks;
};

/// Strikes with primes that miss most segments. They keep no state: their hits are computed afresh for whole
/// planes, and wait in a bucket for each segment until there are enough to be worth fetching it.
class BucketTier {
 public:
  BucketTier(const Plan& plan, const Planes& planes, Ticker& ticker);

  static u64 footprint(const Plan& plan);

  void strike(const PrimeRun& run) { kernels_.file_run(*this, run); }
  /// The planes are complete only after this.
  void finish();

  // The rest is for bucket_tier.inl.

  [[nodiscard]] const Planes& planes() const { return planes_; }
  [[nodiscard]] const Wheel& wheel() const { return wheel_; }
  [[nodiscard]] u32 segment_shift() const { return segment_shift_; }
  /// Where the next hit goes, for each segment of the plane.
  [[nodiscard]] u32** cursors(std::size_t plane) { return &cursors_[plane * segments_per_plane_]; }
  /// A bucket is full when the address in its cursor has none of these bits.
  [[nodiscard]] std::uintptr_t full_mask() const { return bucket_bytes_ - 1; }
  void empty_bucket(u32** cursor);
  void report_primes(std::size_t primes) {
    ticker_.add(static_cast<double>(primes) * rates_.per_large_prime);
  }
  void report_plane(std::size_t visits, std::size_t hits) {
    ticker_.add(static_cast<double>(visits) * rates_.per_large_visit +
                static_cast<double>(hits) * rates_.per_large_hit);
  }

 private:
  [[nodiscard]] u32* bucket_start(std::size_t bucket) const;

  const Kernels& kernels_ = active_kernels();
  const Wheel& wheel_;
  Rates rates_;
  Ticker& ticker_;
  u32 segment_shift_;
  std::size_t segments_per_plane_;
  std::size_t bucket_bytes_;
  Buffer memory_;
  u8* buckets_;
  std::vector<u32*> cursors_;
  Planes planes_;
};

}  // namespace primeherd::sieve
