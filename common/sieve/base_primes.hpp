#pragma once

#include <vector>

#include "common/sieve/wheel.hpp"

namespace primeherd::sieve {

/// The primes p with `above < p <= limit`, by a plain sieve: for limits of a few million.
std::vector<u32> primes_between(u32 above, u32 limit);

/// An upper bound on π(limit) that is within a few percent for large limits.
u64 most_primes_up_to(u64 limit);

/// The sieving primes of the small and medium tiers: those above kPatternLimit, ascending. Threads share
/// them, read-only.
class BasePrimes {
 public:
  /// Makes the primes up to `limit` ready for use with this wheel, keeping what it can.
  void prepare(u32 limit, const Wheel& wheel);

  /// The most memory held after, or during, any calls of `prepare` up to this limit.
  static u64 footprint(u32 limit);

  [[nodiscard]] std::size_t count_up_to(u64 limit) const;
  /// Readable for kMaxLanes entries beyond the last prime.
  [[nodiscard]] const u32* primes() const { return primes_.data(); }
  /// For each prime p, -1/modulus modulo p: how far its hits move when the residue grows by 1.
  [[nodiscard]] const u32* shifts() const { return shifts_.data(); }

 private:
  u32 limit_ = 0;
  u32 modulus_ = 0;
  std::size_t count_ = 0;
  std::size_t shifted_count_ = 0;
  std::vector<u32> primes_;
  std::vector<u32> shifts_;
};

}  // namespace primeherd::sieve
