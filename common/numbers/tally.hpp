#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/numbers/interval.hpp"

namespace primeherd {

inline constexpr unsigned kClassModulus = 120;
inline constexpr std::size_t kClassCount = 32;

/// The residues coprime to `modulus`, ascending. For 1 that is the single class 0.
std::vector<unsigned> coprime_residues(unsigned modulus);

/// What is counted over an interval. Tallies of neighbouring intervals add up to that of their union.
struct Tally {
  /// Λ: the composites among the numbers 6c-1 and 6c+1, c >= 1.
  u128 lambda = 0;
  /// The primes above 5, in the order of `coprime_residues(kClassModulus)`.
  std::array<u128, kClassCount> classes{};
  /// The primes p for which p+2 is prime, whether or not p+2 is in the interval.
  u128 twins = 0;

  Tally& operator+=(const Tally& other);
  Tally& operator-=(const Tally& other);
  bool operator==(const Tally&) const = default;
};

/// Cuts the integers from `origin` upwards into table rows of `step` integers each.
struct Grid {
  u128 origin = 0;
  u128 step = 1;
  /// Rows count primes by class modulo this: a multiple of 6 that divides 120.
  unsigned modulus = 6;

  /// Cells in a row: one for each of `coprime_residues(modulus)`, then one for twins.
  [[nodiscard]] std::size_t columns() const;
  [[nodiscard]] u128 row_of(u128 n) const { return (n - origin) / step; }
  /// How many rows overlap the interval, which must not begin below `origin`.
  [[nodiscard]] u128 rows_in(Interval interval) const {
    return interval.empty() ? 0 : row_of(interval.end - 1) - row_of(interval.begin) + 1;
  }

  bool operator==(const Grid&) const = default;
};

/// The whole result for an interval.
struct Counts {
  Tally tally;
  /// With a grid: `columns()` cells for each of `rows_in(interval)` rows, of which the first and the last
  /// may be partial. They count as the tally does: primes above 5 by class, and every twin.
  std::vector<std::uint64_t> cells;

  bool operator==(const Counts&) const = default;
};

// The functions below are the one place that knows about 2, 3 and 5, and about ends that are not 6c±1.

/// How many numbers 6c-1 and 6c+1, c >= 1, the interval holds.
u128 candidates_in(Interval interval);

/// How many of the primes 2, 3 and 5 in the interval are `residue` modulo `modulus`.
unsigned small_primes_in(Interval interval, unsigned modulus = 1, unsigned residue = 0);

/// The Λ that the classes of the tally imply; nothing if they hold more primes than there are candidates.
std::optional<u128> implied_lambda(Interval interval, const Tally& tally);

/// All primes in the interval, from Λ.
u128 primes_in(Interval interval, const Tally& tally);

/// The primes in the interval that are `residue` modulo `modulus`, a divisor of 120.
u128 primes_in_class(Interval interval, const Tally& tally, unsigned modulus, unsigned residue);

}  // namespace primeherd
