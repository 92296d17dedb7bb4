#pragma once
// Finding the m of the leaves of Φ0 and D, a piece at a time.

#include "common/combinatorial/sizes.hpp"
#include "common/combinatorial/small_primes.hpp"

namespace primeherd::combinatorial {

/// The numbers b of the primes from the `first`-th to the `last`-th.
struct PrimeNumbers {
  u32 first = 0;
  u32 last = 0;
};

/// A view of the b-rough numbers of a range, for each of some consecutive b: as a ranked bitmap, which finds
/// a number's place, and as an ascending list of 32-bit entries, which vectors read.
///
/// From the top, an entry holds a zero bit; a key, which is for how many b after the first its m is still
/// rough; a bit that is set if μ(m) is 1; and as many of the low bits of m as there is room for. If all the
/// members are primes, an entry is just the low 32 bits.
struct RoughPiece {
  Range range;
  Bitmap bitmap;
  const u32* entries = nullptr;
  u32 first_b = 0;
  /// The key of the members that are rough for every b.
  u32 top_key = 0;
  u32 m_mask = 0;

  /// Zero if there is none.
  [[nodiscard]] u32 minus_bit() const { return m_mask + 1; }
  /// The least entry of a b-rough member that is above the b-th prime.
  [[nodiscard]] u32 least_entry(u32 b) const { return std::min(b - first_b, top_key) * 2 * minus_bit(); }

  /// The number of members below n, for any n.
  [[nodiscard]] u32 count_below(u64 n) const {
    return n <= range.begin ? 0 : bitmap.count_up_to(std::min(n, range.end) - 1);
  }

  /// The leaves n / m for the members of the longest beginning of `members` that one run can hold. The range
  /// is within the piece's and not empty.
  [[nodiscard]] Run run(u128 n, Range members) const {
    const u64 end = std::min(members.end, members.begin + m_mask + 1);
    const u32 first = count_below(members.begin);
    return {n, entries + first, count_below(end) - first, members.begin, end - 1, m_mask, minus_bit()};
  }

  /// The words of the bitmap, and of its counts.
  static u64 words_for(Range range) { return (range.end - 1) / kWordSpan - range.begin / kWordSpan + 1; }
};

/// No range of this width has more k-rough numbers.
u64 most_rough_in(u64 width, u32 k);

/// One thread's means of making pieces.
class RoughSieve {
 public:
  /// A piece this wide is sieved within L2.
  static constexpr u64 kLeastSpan = kSegmentSpan / 8;

  /// For pieces of up to `span` numbers.
  RoughSieve(const Parameters& parameters, const SmallPrimes& primes, const Sizes& sizes, u64 span,
             Ticker& ticker);

  static u64 footprint(const Parameters& parameters, u64 span);
  /// The quickest width of a piece near m, of those with which each thread holds at most this many bytes more
  /// than with the least.
  static u64 span_near(u64 m, u64 spare_bytes, const Sizes& sizes);

  /// The time for each number near m, in long stretches, if the members have no prime factor up to `least`.
  static double seconds_per_number(double m, double least);
  /// What starting a piece near m costs, as a number of numbers.
  static double numbers_per_start(double m) { return 2000 + 3 * std::sqrt(m); }

  /// The range is not empty, and lies from 1 to z; the b are from k on. The piece is valid until the next
  /// call.
  RoughPiece operator()(Range range, PrimeNumbers leaders);

 private:
  void strike(Range range, u32 first_b, u32 last_factor);
  [[nodiscard]] bool has_factor_above_y(u64 m, u32 mark, u32 last_factor) const;

  const Kernels& kernels_ = active_kernels();
  const Parameters& parameters_;
  const SmallPrimes& primes_;
  u32 most_m_bits_;
  Ticker& ticker_;
  /// For each prime up to √z, the odd integer nearest to 16 times its binary logarithm.
  std::vector<u16> weights_;
  /// Holds the three arrays below.
  Buffer memory_;
  Bitmap bitmap_;
  /// For each bit of the bitmap: the number of the least sieving prime that divides it, above the sum of the
  /// weights of all that do.
  u32* marks_;
  u32* entries_;
};

}  // namespace primeherd::combinatorial
