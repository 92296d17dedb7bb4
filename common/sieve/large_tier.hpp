#pragma once

#include <mutex>

#include "common/sieve/meter.hpp"
#include "common/sieve/plan.hpp"
#include "common/sieve/plane_sieve.hpp"

namespace primeherd::sieve {

/// The sieving primes `first_number + modulus * row`, for the rows of the range that survive in `words`.
/// All exceed 2^20.
struct PrimeRun {
  const u64* words;
  RowRange rows;
  u64 first_number;
};

/// Bitmaps for the same rows of several planes.
struct Planes {
  u8* bitmaps = nullptr;
  /// From one plane's bitmap to the next.
  u64 plane_bytes = 0;
  std::span<const u32> residues;
  u128 first_row = 0;
  u32 rows = 0;
  /// Empty, unless threads strike the same planes: then each segment is guarded by one of these.
  std::span<std::mutex> locks;
};

/// Strikes with primes that miss most segments. They keep no state: their hits are computed afresh for whole
/// planes, and wait in a bucket for each segment until there are enough to be worth fetching it.
class LargeTier {
 public:
  /// For at most `plane_count` planes at a time, each of at most `plan.chunk_rows`.
  LargeTier(const Plan& plan, const Wheel& wheel, u32 plane_count, Ticker& ticker);

  static u64 footprint(const Plan& plan, u32 plane_count);

  void start(const Planes& planes) { planes_ = planes; }
  void strike(const PrimeRun& run) { kernels_.strike_large(*this, run); }
  /// The planes are complete only after this.
  void finish();

  // The rest is for large_tier.inl.

  [[nodiscard]] const Planes& planes() const { return planes_; }
  [[nodiscard]] const Wheel& wheel() const { return wheel_; }
  [[nodiscard]] u32 segment_shift() const { return segment_shift_; }
  /// Where the next hit goes, for each segment of the plane.
  [[nodiscard]] u32** cursors(std::size_t plane) { return &cursors_[plane * segments_per_plane_]; }
  /// A bucket is full when the address in its cursor has none of these bits.
  [[nodiscard]] std::uintptr_t full_mask() const { return bucket_bytes_ - 1; }
  void empty_bucket(u32** cursor);
  void report(std::size_t primes, std::size_t hits) {
    ticker_.add(static_cast<double>(primes) * rates_.per_large_prime +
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
