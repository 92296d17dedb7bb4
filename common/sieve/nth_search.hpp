#pragma once
// The steps from a known π(x) to the Nth prime.

#include "common/sieve/sieve.hpp"

namespace primeherd {

/// π(10^24), from OEIS A006880: the greatest N whose prime the sieve reaches.
inline constexpr u128 kMaxRank = 18'435 * power(10, 18) + 599'767'349'200'867'866;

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

/// With no more primes than this to go, listing them is as quick as another count.
inline constexpr u128 kMostWalkedPrimes = 100'000;

/// Comes closer by counting the primes of ever narrower intervals, and then walks. Nothing if the known value
/// proves wrong.
std::optional<u128> hop_to_nth(KnownPi known, u128 rank, SieveOptions options,
                               const std::function<u128(Interval)>& count_primes);

}  // namespace primeherd
