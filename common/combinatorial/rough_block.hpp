#pragma once

#include "common/combinatorial/rough_sieve.hpp"
#include "common/combinatorial/team.hpp"

namespace primeherd::combinatorial {

/// The m that the leaves of D in a window need, as many at a time as fit the memory.
///
/// A prime p needs the *stripe* of the m with x/(p·m) in the window. In a narrow window the stripes of small
/// primes lie far apart, and only they are factored. Each piece of them serves only a few primes, and leaves
/// out the m that have a factor below those.
class RoughBlock {
 public:
  /// It holds at most `bytes`, which are at least kLeastBlockBytes or `most_bytes`, and each thread that
  /// fills it a RoughSieve of the least span besides.
  RoughBlock(const Parameters& parameters, const SmallPrimes& primes, const Sizes& sizes, u64 bytes,
             Team team);

  /// The most that it takes of any budget.
  static u64 most_bytes(const Parameters& parameters);

  [[nodiscard]] u64 capacity_bytes() const { return room_; }

  /// Turns to a window, whose leaves all have primes up to the `last`-th.
  void start(Range window, u32 last);
  /// Whether every m of the window has been in a block.
  [[nodiscard]] bool done() const { return stretch_.empty(); }
  /// Replaces the pieces by the next ones.
  void fill();

  /// Ascending. They cover every stripe within `range`.
  [[nodiscard]] const std::vector<RoughPiece>& pieces() const { return pieces_; }
  [[nodiscard]] Range range() const {
    return pieces_.empty() ? Range{} : Range{pieces_.front().range.begin, pieces_.back().range.end};
  }

 private:
  [[nodiscard]] Range stripe(u32 b) const;
  void next_stretch();
  [[nodiscard]] Range next_piece() const;
  [[nodiscard]] PrimeNumbers leaders_of(Range piece) const;
  [[nodiscard]] RoughPiece keep(const RoughPiece& piece, u64 at) const;

  const Parameters& parameters_;
  const SmallPrimes& primes_;
  const Sizes& sizes_;
  Team team_;
  /// What each thread's sieve may take beyond the least.
  u64 spare_bytes_;
  u64 room_;
  Buffer memory_;
  std::vector<RoughPiece> pieces_;

  /// The leaves of the window have `above_` < p·m <= `most_`.
  u128 above_ = 0;
  u128 most_ = 0;
  /// What is left of the present run of neighbouring stripes, and the prime whose stripe comes next.
  Range stretch_;
  u32 next_b_ = 0;
};

}  // namespace primeherd::combinatorial
