#pragma once
// The tables that are small at any x, and that every term may use.

#include <vector>

#include "common/combinatorial/kernels.hpp"
#include "common/combinatorial/parameters.hpp"

namespace primeherd::combinatorial {

inline constexpr u32 kLeastK = 3;
inline constexpr u32 kMostK = 8;

/// The primes up to x* and up to √z, and the numbers that outlive the first k of them.
class SmallPrimes {
 public:
  explicit SmallPrimes(const Parameters& parameters);

  static u64 footprint(const Parameters& parameters);

  /// The b-th prime, from 1. One more follows the last, which is above every bound and need not be prime.
  [[nodiscard]] u64 operator[](std::size_t b) const { return primes_[b]; }
  [[nodiscard]] const u32* data() const { return primes_.data(); }
  /// π(n), or the number of primes held if that is less.
  [[nodiscard]] u32 pi(u64 n) const;

  /// φ(n, k).
  [[nodiscard]] u64 phi(u64 n) const {
    return n / period_ * totient_ + survivors_.at(0).count_up_to(n % period_);
  }
  [[nodiscard]] u128 wide_phi(u128 n) const {
    return n >> 64 == 0 ? phi(static_cast<u64>(n))
                        : n / period_ * totient_ + phi(static_cast<u64>(n % period_));
  }

  /// Sets the first bytes of a bitmap to the numbers with no factor among the first k primes.
  void presieve(const Bitmap& bitmap, std::size_t bytes) const;

 private:
  std::vector<u32> primes_;
  /// A multiple of the first k primes, and how many numbers up to it have none of them as a factor.
  u64 period_ = 0;
  u64 totient_ = 0;
  BitmapBuffer survivors_;
};

/// For each bit of a byte, the first byte of a bitmap in which it stands for a multiple of the prime.
std::array<u32, 8> first_hits(u64 prime, u64 low);

/// Clears the prime and its multiples in the first bytes of a bitmap.
void erase_multiples(const Bitmap& bitmap, std::size_t bytes, u64 prime);

}  // namespace primeherd::combinatorial
