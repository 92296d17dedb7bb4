#include "common/sieve/base_primes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace primeherd::sieve {

u64 most_primes_up_to(u64 limit) {
  const double x = std::max(static_cast<double>(limit), 2.0);
  const double log = std::log(x);
  return static_cast<u64>(x / log * (1 + 1.2762 / log)) + 1;  // Dusart's bound
}

std::vector<u32> primes_between(u32 above, u32 limit) {
  std::vector<u32> primes;
  primes.reserve(most_primes_up_to(limit) + kMaxLanes);
  if (above < 2 && limit >= 2) primes.push_back(2);
  const u32 odd_count = (limit + 1) / 2;  // bit i stands for 2i + 1
  std::vector<u64> alive(divide_up(odd_count, 64U), ~u64{0});
  for (u32 odd = 3; odd * odd <= limit; odd += 2) {
    if ((alive[odd / 128] >> (odd / 2 % 64) & 1) == 0) continue;
    for (u32 bit = odd * odd / 2; bit < odd_count; bit += odd) alive[bit / 64] &= ~(u64{1} << (bit % 64));
  }
  for (u32 word = 0; word < alive.size(); ++word) {
    for (u64 bits = alive[word]; bits != 0; bits &= bits - 1) {
      const u32 odd = 128 * word + 2 * static_cast<u32>(std::countr_zero(bits)) + 1;
      if (odd > std::max(above, 1U) && odd <= limit) primes.push_back(odd);
    }
  }
  return primes;
}

u64 BasePrimes::footprint(u32 limit) {
  const u32 held = std::bit_ceil(std::max(limit, kPatternLimit));
  return 2 * sizeof(u32) * (most_primes_up_to(held) + kMaxLanes) + held / 16;
}

void BasePrimes::prepare(u32 limit, const Wheel& wheel) {
  if (limit > limit_ || primes_.empty()) {
    *this = {};
    const u32 held =
        std::bit_ceil(std::max(limit, kPatternLimit));  // so that rising calls seldom start again
    std::vector<u32> primes = primes_between(kPatternLimit, held);
    const std::size_t count = primes.size();
    primes.resize(count + kMaxLanes, held + 1);
    shifts_.resize(primes.size());
    primes_ = std::move(primes);
    count_ = count;
    limit_ = held;
  }
  if (wheel.modulus != modulus_) shifted_count_ = 0;
  modulus_ = wheel.modulus;
  for (const std::size_t needed = count_up_to(limit); shifted_count_ < needed; ++shifted_count_) {
    const u32 prime = primes_[shifted_count_];
    shifts_[shifted_count_] =
        static_cast<u32>((u64{prime} * wheel.inverses[prime % modulus_] - 1) / modulus_);
  }
}

std::size_t BasePrimes::count_up_to(u64 limit) const {
  return std::upper_bound(primes(), primes() + count_, limit) - primes();
}

}  // namespace primeherd::sieve
