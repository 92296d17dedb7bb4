#pragma once
// Miller–Rabin with enough bases to be a proof: the first 13 primes leave no composite below 3.3e24
// (Sorenson and Webster, 2017). Every number given to these functions must be below that.

#include <span>

#include "common/numbers/integer.hpp"

namespace primeherd::sieve {

bool is_prime(u128 n);

/// The least prime that is at least n.
u128 least_prime_from(u128 n);

/// How many of the first primes, as bases, prove every number up to this one.
std::size_t bases_needed(u128 largest);

// The functions below test `n + offset`, which must be odd and above 41, for each n of a batch. They move the
// numbers that pass to the front, in order, and return how many those are. From a few hundred numbers on,
// they are quicker than `is_prime`: by up to ten times, with the widest vectors.

/// Tests to the base 2 alone, which every prime and very few composites pass.
std::size_t keep_probable_primes(std::span<u128> numbers, std::uint32_t offset = 0);

/// Completes the proof for numbers that `keep_probable_primes` has kept.
std::size_t keep_proven_primes(std::span<u128> numbers, std::uint32_t offset = 0);

inline std::size_t keep_primes(std::span<u128> numbers) {
  return keep_proven_primes(numbers.first(keep_probable_primes(numbers)));
}

}  // namespace primeherd::sieve
