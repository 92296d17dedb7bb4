#pragma once
// The steps from a known π(x) to the Nth prime.

#include "common/sieve/sieve.hpp"

namespace primeherd {

/// A value of π.
struct KnownPi {
  u128 x = 0;
  u128 pi = 0;

  /// How many primes lie between it and the Nth.
  [[nodiscard]] u128 primes_to(u128 rank) const { return pi > rank ? pi - rank : rank - pi; }
};

/// Where the Nth prime should be. li(x) - π(x) changes slowly, so it is taken from a point that is known.
u128 estimate_nth(KnownPi known, u128 rank);

/// Lists window after window, upwards or downwards, until one holds the prime. Nothing if the sieve's range
/// ends first, which shows that the known value is wrong.
std::optional<u128> walk_to_nth(KnownPi known, u128 rank, SieveOptions options);

}  // namespace primeherd
