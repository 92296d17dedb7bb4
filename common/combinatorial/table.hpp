#pragma once
// The two large tables, which list the m of the leaves: the primes up to y, and the rough numbers up to z.

#include "common/combinatorial/prime_segments.hpp"
#include "common/combinatorial/small_primes.hpp"
#include "common/combinatorial/team.hpp"

namespace primeherd::combinatorial {

/// A table covers at most this many numbers, so that the low 32 bits of a member identify it.
inline constexpr u64 kMaxTableSpan = u64{1} << 31;

/// The members of a set within a range: as a ranked bitmap, which finds a number's place, and as an ascending
/// list of 32-bit entries, which vectors read.
class Table {
 public:
  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] const u32* entries() const { return entries_.at<u32>(); }

  /// The number of members below n, for any n.
  [[nodiscard]] u32 count_below(u64 n) const {
    return n <= range_.begin ? 0 : bitmap_.count_up_to(std::min(n, range_.end) - 1);
  }

 protected:
  Table() = default;
  Table(u64 most_width, u64 most_members);
  static u64 footprint(u64 most_width, u64 most_members);
  void open(Range range);

  Range range_;
  BitmapBuffer bitmap_buffer_;
  Bitmap bitmap_;
  Buffer entries_;
};

/// Primes from 7 on. An entry is the low 32 bits of its prime.
class PrimeTable : public Table {
 public:
  PrimeTable() = default;
  PrimeTable(Range range, Team team);
  /// Empty, with room for `refill` with any range of this width.
  explicit PrimeTable(u64 most_width);

  /// Without what the threads that build it hold meanwhile, which is a PrimeSegments each.
  static u64 footprint(Range range);
  static u64 footprint(u64 most_width);

  void refill(Range range, PrimeSegments& segments, Ticker& ticker);

  [[nodiscard]] u64 operator[](std::size_t index) const {
    return range_.begin + (entries()[index] - static_cast<u32>(range_.begin));
  }

  /// The leaves n / q for the primes q of a range that is within the table's and not empty.
  [[nodiscard]] Run run(u128 n, Range primes) const {
    const u32 first = count_below(primes.begin);
    return {n, entries() + first, count_below(primes.end) - first, primes.begin, primes.end - 1};
  }

 private:
  void copy_bits(Range part, PrimeSegments& segments);
  void finish(Ticker& ticker);
};

/// The k-rough numbers: squarefree, with all their prime factors above the k-th prime and at most y. From the
/// top, an entry holds a zero bit; the number of its least prime factor, or π(√z) + 1 if that is less or
/// there is none; a bit that is set if μ is 1; and as many of the member's low bits as there is room for.
class RoughTable : public Table {
 public:
  RoughTable() = default;
  RoughTable(Range range, const Parameters& parameters, const SmallPrimes& primes, Team team);

  static u64 footprint(u64 width, u32 k);
  /// What each thread that builds a table holds meanwhile.
  static u64 builder_footprint();

  /// The least entry of a b-rough member, for b <= π(√z).
  [[nodiscard]] u32 least_entry(u32 b) const { return (b + 1) << (m_bits_ + 1); }

  /// The leaves n / m for the members of the longest beginning of `members` that one run can hold. The range
  /// is within the table's and not empty.
  [[nodiscard]] Run run(u128 n, Range members) const {
    const u64 end = std::min(members.end, members.begin + m_mask() + 1);
    const u32 first = count_below(members.begin);
    return {n, entries() + first, count_below(end) - first, members.begin, end - 1, m_mask(), m_mask() + 1};
  }

  [[nodiscard]] u32 m_mask() const { return (u32{1} << m_bits_) - 1; }

 private:
  class Builder;
  u32 m_bits_ = 0;
};

}  // namespace primeherd::combinatorial
