#include "common/sieve/tuplets/tuplet_wheel.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "common/numbers/lasting.hpp"
#include "common/sieve/base_primes.hpp"

namespace primeherd::sieve {
namespace {

u32 inverse_of(u128 value, u32 prime) { return inverse_modulo(static_cast<u32>(value % prime), prime); }

std::size_t mask_bytes(u32 prime) { return prime + kTileBytes + kMaxLanes * sizeof(u32); }

Pattern make_mask(const TupletPattern& pattern, u64 modulus, u32 prime) {
  // Bit b stands for the numbers that are b·modulus modulo the prime.
  Pattern mask{prime, inverse_of(u128{8} * modulus, prime), Buffer(mask_bytes(prime))};
  const u32 shift = prime - inverse_of(modulus, prime);
  for (const u32 offset : pattern.offsets()) {
    for (std::size_t bit = offset * shift % prime; bit < mask_bytes(prime) * 8; bit += prime) {
      *mask.bytes.at(bit / 8) |= static_cast<u8>(1U << (bit % 8));
    }
  }
  return mask;
}

}  // namespace

std::span<const u32> least_primes() {
  static const auto& primes = *lasting(primes_between(0, kLeastPrimesLimit));
  return primes;
}

u64 primorial(std::size_t primes) {
  const std::span<const u32> factors = least_primes().first(primes);
  return std::accumulate(factors.begin(), factors.end(), u64{1}, std::multiplies<>());
}

TupletWheel::TupletWheel(const TupletPattern& pattern, std::size_t primes) : modulus_(primorial(primes)) {
  for (const u32 prime : least_primes().first(primes)) {
    const u64 others = modulus_ / prime;
    std::vector<u64>& terms = terms_.emplace_back();
    for (u64 term = 0; term < modulus_; term += others) {
      const auto divides_member = [&](u32 offset) { return (term + offset) % prime == 0; };
      if (std::ranges::none_of(pattern.offsets(), divides_member)) terms.push_back(term);
    }
  }
}

u64 TupletWheel::plane_count(const TupletPattern& pattern, std::size_t primes) {
  u64 count = 1;
  for (const u32 prime : least_primes().first(primes)) count *= prime - pattern.classes_covered(prime);
  return count;
}

u64 TupletWheel::residue(u64 plane) const {
  u64 residue = 0;
  for (const std::vector<u64>& terms : terms_) {
    residue += terms[plane % terms.size()];
    if (residue >= modulus_) residue -= modulus_;
    plane /= terms.size();
  }
  return residue;
}

TupletPrimes::TupletPrimes(const TupletPattern& pattern, std::size_t wheel_primes, std::size_t mask_count,
                           u32 limit) {
  const u64 modulus = primorial(wheel_primes);
  for (const u32 prime : least_primes().subspan(wheel_primes, mask_count)) {
    masks.push_back(make_mask(pattern, modulus, prime));
    periods.push_back(prime);
    phase_factors.push_back(masks.back().phase_factor);
  }

  primes = primes_between(periods.back(), limit);
  shifts.reserve(primes.size() + kMaxLanes);
  for (const u32 prime : primes) shifts.push_back(prime - inverse_of(modulus, prime));

  for (std::vector<u32>* padded : {&periods, &phase_factors, &primes, &shifts}) {
    padded->resize(padded->size() + kMaxLanes, kMediumLimit);
  }
}

u64 TupletPrimes::footprint(std::size_t wheel_primes, std::size_t mask_count, u32 limit) {
  const u32 last_masked = least_primes()[wheel_primes + mask_count - 1];
  return mask_count * (Buffer::footprint(mask_bytes(last_masked)) + 4 * sizeof(Pattern)) +
         BasePrimes::footprint(limit);
}

}  // namespace primeherd::sieve
