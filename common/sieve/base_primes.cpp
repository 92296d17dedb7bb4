#include "common/sieve/base_primes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace primeherd::sieve {
namespace {

/// These hit every word more than once, and such strikes would wait for each other.
constexpr std::array<u32, 10> kDensePrimes{3, 5, 7, 11, 13, 17, 19, 23, 29, 31};

/// A bit for each odd number, from 1 on, which is clear for the proper multiples of kDensePrimes.
std::vector<u64> without_dense_multiples(std::size_t word_count) {
  static constexpr auto kHits = [] {
    std::array<u64, kDensePrimes.size()> hits{};
    for (std::size_t i = 0; i < hits.size(); ++i) {
      for (u32 bit = 0; bit < 64; bit += kDensePrimes[i]) hits[i] |= u64{1} << bit;
    }
    return hits;
  }();
  std::array<u32, kDensePrimes.size()> first_hits = kDensePrimes;
  for (u32& hit : first_hits) hit /= 2;
  std::vector<u64> words(word_count);
  for (u64& word : words) {
    u64 struck = 0;
    for (std::size_t i = 0; i < kDensePrimes.size(); ++i) {
      struck |= kHits[i] << first_hits[i];
      const u32 next = first_hits[i] - 64 % kDensePrimes[i];
      first_hits[i] = std::min(next, next + kDensePrimes[i]);  // the one that has not wrapped around
    }
    word = ~struck;
  }
  for (const u32 prime : kDensePrimes) words.front() |= u64{1} << (prime / 2);
  return words;
}

}  // namespace

u64 most_primes_up_to(u64 limit) {
  const double x = std::max(static_cast<double>(limit), 2.0);
  const double log = std::log(x);
  return static_cast<u64>(x / log * (1 + 1.2762 / log)) + 1;  // Dusart's bound
}

std::vector<u32> primes_between(u32 above, u32 limit) {
  const u32 odd_count = (limit + 1) / 2;  // bit i stands for 2i + 1
  std::vector<u64> alive = without_dense_multiples(odd_count / 64 + 1);
  for (u32 odd = kDensePrimes.back() + 2; odd * odd <= limit; odd += 2) {
    if ((alive[odd / 128] >> (odd / 2 % 64) & 1) == 0) continue;
    for (u32 bit = odd * odd / 2; bit < odd_count; bit += odd) alive[bit / 64] &= ~(u64{1} << (bit % 64));
  }
  alive.back() &= (u64{1} << (odd_count % 64)) - 1;
  const u32 skipped = std::min((std::max(above, 1U) + 1) / 2, odd_count);
  alive[skipped / 64] &= ~u64{0} << (skipped % 64);

  std::vector<u32> primes(most_primes_up_to(limit) + kMaxLanes);
  u32* end = primes.data();
  if (above < 2 && limit >= 2) *end++ = 2;
  for (u32 word = skipped / 64; word < alive.size(); ++word) {
    for (u64 bits = alive[word]; bits != 0; bits &= bits - 1) {
      *end++ = 128 * word + 2 * static_cast<u32>(std::countr_zero(bits)) + 1;
    }
  }
  primes.resize(end - primes.data());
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
