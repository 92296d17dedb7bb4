#include "common/sieve/wheel.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

#include "common/numbers/lasting.hpp"
#include "common/sieve/base_primes.hpp"

namespace primeherd::sieve {
namespace {

std::vector<u32> paired_residues(u32 modulus) {
  std::vector<u32> twins;
  std::vector<u32> singles;
  for (u32 beta = 5; beta < modulus; beta += 6) {
    const bool has_beta = std::gcd(beta, modulus) == 1;
    const bool has_alpha = std::gcd(beta + 2, modulus) == 1;
    std::vector<u32>& list = has_beta && has_alpha ? twins : singles;
    if (has_beta) list.push_back(beta);
    if (has_alpha) list.push_back(beta + 2);
  }
  twins.insert(twins.end(), singles.begin(), singles.end());
  return twins;
}

Pattern make_pattern(const std::vector<u32>& primes, u32 modulus) {
  Pattern pattern;
  for (const u32 prime : primes) pattern.period *= prime;
  pattern.phase_factor = inverse_modulo(8 * modulus, pattern.period);
  const std::size_t size = pattern.period + kTileBytes + kMaxLanes * sizeof(u32);
  pattern.bytes = Buffer(size);
  for (const u32 prime : primes) {
    for (std::size_t bit = 0; bit < size * 8; bit += prime) {
      *pattern.bytes.at(bit / 8) |= static_cast<u8>(1U << (bit % 8));
    }
  }
  return pattern;
}

std::vector<Pattern> make_patterns(u32 modulus) {
  static_assert(kPatternCount % kPatternsPerPass == 0);
  std::vector<u32> primes = primes_between(0, kPatternLimit);
  std::erase_if(primes, [&](u32 prime) { return modulus % prime == 0; });
  std::vector<Pattern> patterns;
  const std::size_t paired = 2 * (primes.size() - kPatternCount);
  for (std::size_t i = 0; i < paired / 2; ++i)
    patterns.push_back(make_pattern({primes[i], primes[paired - 1 - i]}, modulus));
  for (std::size_t i = paired; i < primes.size(); ++i) patterns.push_back(make_pattern({primes[i]}, modulus));
  return patterns;
}

Wheel make_wheel(u32 modulus) {
  Wheel wheel{modulus, paired_residues(modulus), std::vector<u32>(modulus), make_patterns(modulus)};
  for (const u32 residue : wheel.residues)
    wheel.inverses[residue % modulus] = inverse_modulo(residue, modulus);
  return wheel;
}

}  // namespace

u32 inverse_modulo(u32 value, u32 modulus) {
  int remainder = static_cast<int>(modulus);
  int next_remainder = static_cast<int>(value % modulus);
  int factor = 0;
  int next_factor = 1;
  while (next_remainder != 0) {
    const int quotient = remainder / next_remainder;
    remainder = std::exchange(next_remainder, remainder - quotient * next_remainder);
    factor = std::exchange(next_factor, factor - quotient * next_factor);
  }
  return static_cast<u32>(factor < 0 ? factor + static_cast<int>(modulus) : factor);
}

const Wheel& Wheel::of(u32 modulus) {
  static std::array<std::once_flag, kWheels.size()> built;
  static std::array<const Wheel*, kWheels.size()> wheels;
  const std::size_t index = std::find(kWheels.begin(), kWheels.end(), modulus) - kWheels.begin();
  std::call_once(built.at(index), [&] { wheels[index] = lasting(make_wheel(modulus)); });
  return *wheels[index];
}

}  // namespace primeherd::sieve
