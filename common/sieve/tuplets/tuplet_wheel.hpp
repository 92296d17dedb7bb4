#pragma once

#include "common/sieve/tuplets/pattern.hpp"
#include "common/sieve/wheel.hpp"

namespace primeherd::sieve {

inline constexpr u32 kLeastPrimesLimit = 1U << 14;

/// The primes up to kLeastPrimesLimit, ascending.
std::span<const u32> least_primes();

/// The product of the first 15 primes is the largest that fits 64 bits.
inline constexpr std::size_t kMostWheelPrimes = 15;

/// The product of this many of the first primes.
u64 primorial(std::size_t primes);

/// The classes of n, modulo a primorial, in which no prime of the primorial divides a member of the tuplet
/// that begins at n. Each class is a plane. They can be too many to store, so each is computed from its
/// index.
class TupletWheel {
 public:
  TupletWheel(const TupletPattern& pattern, std::size_t primes);

  static u64 plane_count(const TupletPattern& pattern, std::size_t primes);

  [[nodiscard]] u64 modulus() const { return modulus_; }
  /// A different class for each plane below `plane_count`, in no order.
  [[nodiscard]] u64 residue(u64 plane) const;

 private:
  u64 modulus_;
  /// For each prime, and each class of it that the pattern allows: the number below the modulus that is in
  /// that class and a multiple of the other primes. A plane's residue is a sum of one for each prime.
  std::vector<std::vector<u64>> terms_;
};

/// The primes that sieve the planes of a wheel. Threads share them, read-only. Every array of numbers is
/// padded by kMaxLanes.
struct TupletPrimes {
  /// The `mask_count` primes after the wheel's get masks. Those after them, up to `limit`, strike.
  TupletPrimes(const TupletPattern& pattern, std::size_t wheel_primes, std::size_t mask_count, u32 limit);

  static u64 footprint(std::size_t wheel_primes, std::size_t mask_count, u32 limit);

  /// How many primes strike.
  [[nodiscard]] std::size_t count() const { return primes.size() - kMaxLanes; }

  /// For one prime each, the rows in which it divides any member.
  std::vector<Pattern> masks;
  /// The masks' periods and phase factors, side by side for vectors.
  std::vector<u32> periods;
  std::vector<u32> phase_factors;

  /// The striking primes, ascending.
  std::vector<u32> primes;
  /// For each, -1/modulus modulo p. Where row 0 holds n, p divides the number in row `n * shift % p`.
  std::vector<u32> shifts;
};

}  // namespace primeherd::sieve
