#pragma once

#include "common/sieve/buffer.hpp"
#include "common/sieve/kernels.hpp"

namespace primeherd::sieve {

/// Consecutive rows of a bitmap. A set bit is a struck row; the bits beyond `rows` mean nothing.
struct SievedRows {
  u64* words;
  u32 first_row;
  u32 rows;
};

/// Runs the pattern, small and medium tiers along a bitmap, a segment at a time. It knows nothing of the
/// numbers that the rows stand for: for each bitmap, the caller says where the patterns begin and where each
/// prime hits first. A prime may strike several series of rows, as it does for the members of a tuplet.
class SegmentSieve {
 public:
  /// For at most `most_rows` rows, and `series` series of primes up to `limit`. The geometry and the patterns
  /// must outlive the sieve.
  SegmentSieve(const Geometry& geometry, u32 limit, u64 most_rows, std::span<const Pattern> patterns,
               std::size_t series);

  static u64 footprint(const Geometry& geometry, u32 limit, u64 most_rows, std::size_t series);

  /// Begins a bitmap, with no series yet. `struck`, unless null, holds earlier strikes, in whole tiles.
  void start(u32 rows, const u8* struck);
  /// For the caller to set: the byte of each pattern at which row 0 lies. Padded by kMaxLanes.
  [[nodiscard]] u32* pattern_positions() { return pattern_positions_.data(); }
  /// Room for the next series. The caller sets each offset to the prime's first hit, then calls
  /// `add_strides`.
  [[nodiscard]] Strides new_strides(const u32* primes, std::size_t count) const;
  void add_strides(Strides strides);
  /// Gives the small tier a prime that is in no series.
  void add_small_prime(SmallPrime entry) { small_primes_[entry.prime % 8 / 2].push_back(entry); }

  [[nodiscard]] bool done() const { return sieved_rows_ == rows_; }
  /// Sieves the next segment, which is valid until the next call.
  SievedRows next();

 private:
  /// The medium tier's part of a series.
  struct Series {
    Strides by_block;
    Strides by_segment;
  };

  const Kernels& kernels_ = active_kernels();
  const Geometry& geometry_;
  std::span<const Pattern> patterns_;
  /// The room on either side of the segment for the small tier's overruns.
  u32 margin_bytes_;
  std::size_t offsets_per_series_;
  Buffer memory_;
  u8* segment_;
  u32* offsets_;
  std::vector<u32> pattern_positions_;
  SmallPrimes small_primes_;
  std::vector<Series> series_;
  const u8* struck_ = nullptr;
  u32 rows_ = 0;
  u32 sieved_rows_ = 0;
};

/// The bytes of a bitmap of this many rows, in whole tiles.
constexpr u64 bitmap_bytes(u64 rows) { return divide_up(rows, u64{kTileBytes} * 8) * kTileBytes; }

}  // namespace primeherd::sieve
