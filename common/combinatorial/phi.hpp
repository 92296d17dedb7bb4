#pragma once

#include "common/combinatorial/small_primes.hpp"
#include "common/combinatorial/team.hpp"

namespace primeherd::combinatorial {

/// Where Legendre's recursion for φ(n, b) ends, for each b up to `last`. All bitmaps are ranked.
class PhiTables {
 public:
  PhiTables(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team);

  /// The numbers up to `level_limit` that outlive the first b primes, for k < b <= last_level. For a larger
  /// b, those are just 1 and primes.
  [[nodiscard]] Bitmap level(u32 b) const {
    u32* const words = levels_.at<u32>() + (b - k_ - 1) * level_words_;
    return {0, words, words + level_words_ / 2};
  }
  [[nodiscard]] u64 level_limit() const { return level_limit_; }
  [[nodiscard]] u32 last_level() const { return last_level_; }

  /// From 7 to `prime_limit`, which is at least `level_limit`.
  [[nodiscard]] Bitmap primes() const { return prime_bits_.at(0); }
  [[nodiscard]] u64 prime_limit() const { return prime_limit_; }

 private:
  u32 k_;
  u32 last_level_ = 0;
  u64 level_limit_;
  u64 prime_limit_;
  u64 level_words_;
  Buffer levels_;
  BitmapBuffer prime_bits_;
};

/// φ(n, b − 1) at index b, for k < b <= last, where last <= π(x*). It uses Legendre's recursion, so that a
/// task of D can start anywhere, and so that it checks the sieve of the task before.
std::vector<u64> phi_for_each_prime(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team);

/// What that holds meanwhile, beside its result and a PrimeSegments for each thread.
u64 phi_footprint(u64 n);

/// About its time, where the last prime is this large.
double phi_seconds(double n, double last_prime);

}  // namespace primeherd::combinatorial
