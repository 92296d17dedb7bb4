#pragma once

#include <vector>

#include "common/numbers/integer.hpp"
#include "common/sieve/buffer.hpp"

namespace primeherd::sieve {

/// The multiples of a few small primes, as bits that repeat every `period` bytes.
struct Pattern {
  u32 period = 1;
  /// A plane that begins at the number n begins at byte `n * phase_factor % period`.
  u32 phase_factor = 0;
  /// One period, one tile and one vector.
  Buffer bytes;
};

/// Writes every number coprime to `modulus` as `modulus * row + residue`. The numbers of one residue form a
/// plane, with a bit for each row. Residues run up to `modulus + 1` in place of 1, so that twins always
/// share a row.
struct Wheel {
  u32 modulus = 0;
  /// Planes are sieved in pairs, 2i and 2i+1, and residues that differ by 2 are always paired.
  std::vector<u32> residues;
  /// The inverses modulo `modulus`, indexed by value.
  std::vector<u32> inverses;
  /// All primes up to kPatternLimit that do not divide the modulus.
  std::vector<Pattern> patterns;

  /// For one of kWheels. Built on first use; thread-safe.
  static const Wheel& of(u32 modulus);

  /// The t below the modulus for which `factor * t` is in the plane of this residue.
  [[nodiscard]] u32 cofactor(u32 factor, u32 residue) const {
    return inverses[factor % modulus] * residue % modulus;
  }

  /// The row that holds n >= 2.
  [[nodiscard]] u128 row_of(u128 n) const { return (n - 2) / modulus; }
};

/// By Euclid's algorithm. The arguments are coprime, and the modulus is below 2^31.
u32 inverse_modulo(u32 value, u32 modulus);

/// How many planes one of kWheels has.
constexpr u32 plane_count(u32 modulus) {
  u32 count = 1;
  for (const u32 prime : {3U, 5U, 7U, 11U, 13U}) count *= modulus % prime == 0 ? prime - 1 : 1;
  return count;
}

}  // namespace primeherd::sieve
