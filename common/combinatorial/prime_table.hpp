#pragma once

#include "common/combinatorial/prime_segments.hpp"
#include "common/combinatorial/team.hpp"

namespace primeherd::combinatorial {

/// The primes from 7 on within a range of at most 2^31 numbers: as a ranked bitmap, which finds a number's
/// place, and as an ascending list of their low 32 bits, which vectors read.
class PrimeTable {
 public:
  PrimeTable() = default;
  PrimeTable(Range range, Team team);
  /// Empty, with room for `refill` with any range of this width.
  explicit PrimeTable(u64 most_width);

  /// Without what the threads that build it hold meanwhile, which is a PrimeSegments each.
  static u64 footprint(Range range);
  static u64 footprint(u64 most_width);

  void refill(Range range, PrimeSegments& segments, Ticker& ticker);

  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] const u32* entries() const { return entries_.at<u32>(); }

  /// The number of members below n, for any n.
  [[nodiscard]] u32 count_below(u64 n) const {
    return n <= range_.begin ? 0 : bitmap_.count_up_to(std::min(n, range_.end) - 1);
  }

  [[nodiscard]] u64 operator[](std::size_t index) const {
    return range_.begin + (entries()[index] - static_cast<u32>(range_.begin));
  }

  /// The leaves n / q for the primes q of a range that is within the table's and not empty.
  [[nodiscard]] Run run(u128 n, Range primes) const {
    const u32 first = count_below(primes.begin);
    return {n, entries() + first, count_below(primes.end) - first, primes.begin, primes.end - 1};
  }

 private:
  PrimeTable(u64 most_width, u64 most_primes);
  void open(Range range);
  void copy_bits(Range part, PrimeSegments& segments);
  void finish(Ticker& ticker);

  Range range_;
  BitmapBuffer bitmap_buffer_;
  Bitmap bitmap_;
  Buffer entries_;
};

}  // namespace primeherd::combinatorial
