#pragma once

#include <memory>
#include <vector>

#include "common/combinatorial/kernels.hpp"
#include "common/combinatorial/sizes.hpp"
#include "common/sieve/plane_sieve.hpp"

namespace primeherd::combinatorial {

/// The primes 2, 3 and 5, which no bitmap holds.
inline constexpr u32 kWheelPrimes = 3;

/// The primes from 7 on in a short range, as a ranked bitmap.
struct PrimeSegment {
  Range range;
  Bitmap bitmap;
  u32 bytes = 0;
  u32 count = 0;
};

/// Delivers the primes of a range in ascending segments. The Λ kernel sieves them.
class PrimeSegments {
 public:
  /// For ranges within `whole`.
  PrimeSegments(Range whole, Ticker& ticker, const Sizes& sizes = {});

  static u64 footprint(u64 end);
  /// The time for each number at this height.
  static double seconds_per_number(double height);

  /// The first segment's bitmap begins at the last multiple of kWordSpan up to the range's beginning, and
  /// each covers kSegmentSpan numbers.
  void start(Range range);
  /// Null after the last. The segment is valid until the next call.
  const PrimeSegment* next();

 private:
  PrimeSegments(Range whole, Ticker& ticker, const Sizes& sizes, const u8* known);
  static const u8* first_segment();
  void read_planes();
  void read_list();

  const Kernels& kernels_ = active_kernels();
  Ticker& ticker_;
  double seconds_per_number_;
  /// The largest sieving prime.
  u64 limit_;
  BitmapBuffer buffer_;
  PrimeSegment segment_;
  /// What is still to be delivered.
  Range rest_;

  /// A small count asks for the primes of the first segment many times, so a process sieves them only once.
  const u8* known_;

  /// The numbers that have been sieved ahead, from a segment's `low`.
  Range sieved_;
  sieve::Geometry geometry_;
  sieve::BasePrimes base_primes_;
  std::vector<sieve::PlaneSieve> planes_;
  std::array<const u8*, 8> plane_bits_{};
  /// Where the planes end, as a number.
  u64 planes_end_ = 0;

  /// At heights that need the sieve's large tiers, its list of primes takes the place of the planes.
  std::unique_ptr<Sieve> lister_;
  Buffer listed_;
};

}  // namespace primeherd::combinatorial
