#include "common/sieve/primality.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "common/sieve/kernels.hpp"

namespace primeherd::sieve {
namespace {

constexpr std::array<u32, 13> kBases{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};
/// One product waits on the last, so several bases at once keep the multiplier busy.
constexpr std::size_t kBasesAtOnce = 4;
static_assert((kBases.size() - 1) % kBasesAtOnce == 0);

u64 low(u128 value) { return static_cast<u64>(value); }
u64 high(u128 value) { return static_cast<u64>(value >> 64); }

/// 1/odd modulo 2^64. Each of Newton's steps doubles the bits that are right, from 3.
u64 word_inverse(u64 odd) {
  u64 inverse = odd;
  for (int step = 0; step < 5; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

/// Montgomery arithmetic modulo an odd n < 2^64, with R = 2^64.
struct OneWord {
  using Value = u64;
  u64 n;
  u64 inverse = word_inverse(n);

  [[nodiscard]] u64 multiply(u64 a, u64 b) const {
    const u128 product = u128{a} * b;
    const u64 excess = high(u128{low(product) * inverse} * n);
    return high(product) - excess + (high(product) < excess ? n : 0);
  }
};

/// Montgomery arithmetic modulo an odd n < 2^90, with R = 2^128.
struct TwoWords {
  using Value = u128;
  u128 n;
  u64 negated_inverse = -word_inverse(low(n));

  /// value / 2^64 modulo n, for the value `upper * 2^64 + lower`.
  [[nodiscard]] u128 drop_word(u128 upper, u64 lower) const {
    const u64 factor = lower * negated_inverse;
    return upper + u128{factor} * high(n) + high(u128{factor} * low(n) + lower);
  }

  [[nodiscard]] u128 multiply(u128 a, u128 b) const {
    const u128 bottom = u128{low(a)} * low(b);
    const u128 upper =
        (u128{high(a) * high(b)} << 64) + u128{low(a)} * high(b) + u128{high(a)} * low(b) + high(bottom);
    const u128 once = drop_word(upper, low(bottom));
    const u128 twice = drop_word(high(once), low(once));
    return twice >= n ? twice - n : twice;
  }
};

template <std::size_t kCount, typename Ring>
bool passes(const Ring& ring, const u32* bases) {
  using Value = typename Ring::Value;
  const Value one = -ring.n % ring.n;
  const Value minus_one = ring.n - one;
  Value exponent = ring.n - 1;
  int twos = 0;
  for (; exponent % 2 == 0; exponent /= 2) ++twos;

  // The exponent is taken two bits at a time.
  std::array<std::array<Value, kCount>, 4> powers;
  for (std::size_t i = 0; i < kCount; ++i) {
    powers[0][i] = one;
    powers[1][i] = static_cast<Value>(u128{one} * bases[i] % ring.n);
    powers[2][i] = ring.multiply(powers[1][i], powers[1][i]);
    powers[3][i] = ring.multiply(powers[2][i], powers[1][i]);
  }
  const auto bits = high(exponent) != 0 ? 64 + std::bit_width(high(exponent)) : std::bit_width(low(exponent));
  auto shift = static_cast<unsigned>(bits - 1) / 2 * 2;
  std::array<Value, kCount> values = powers[low(exponent >> shift) % 4];
  while (shift != 0) {
    shift -= 2;
    const auto& factors = powers[low(exponent >> shift) % 4];
    for (Value& value : values) value = ring.multiply(value, value);
    for (Value& value : values) value = ring.multiply(value, value);
    for (std::size_t i = 0; i < kCount; ++i) values[i] = ring.multiply(values[i], factors[i]);
  }

  for (Value value : values) {
    if (value == one) continue;
    for (int squarings = 1; squarings < twos && value != minus_one; ++squarings) {
      value = ring.multiply(value, value);
    }
    if (value != minus_one) return false;
  }
  return true;
}

template <typename Ring>
bool passes_all_bases(const Ring& ring) {
  if (!passes<1>(ring, kBases.data())) return false;  // nearly every composite ends here
  for (std::size_t i = 1; i < kBases.size(); i += kBasesAtOnce) {
    if (!passes<kBasesAtOnce>(ring, &kBases[i])) return false;
  }
  return true;
}

}  // namespace

bool is_prime(u128 n) {
  constexpr u32 kLeastUntriedSquare = 43 * 43;
  if (n < kLeastUntriedSquare) {
    for (const u32 prime : kBases) {
      if (low(n) % prime == 0) return n == prime;
    }
    return n != 1;
  }
  if (n % 2 == 0) return false;
  return high(n) == 0 ? passes_all_bases(OneWord{low(n)}) : passes_all_bases(TwoWords{n});
}

u128 least_prime_from(u128 n) {
  while (!is_prime(n)) ++n;
  return n;
}

std::size_t bases_needed(u128 largest) {
  // Each bound is the least composite that passes that many bases (OEIS A014233).
  if (largest < 3'215'031'751) return 4;
  if (largest < 2'152'302'898'747) return 5;
  if (largest < 341'550'071'728'321) return 7;
  if (largest < 3'825'123'056'546'413'051) return 9;
  if (largest < u128{399'165'290'221} * 798'330'580'441) return 12;
  return kBases.size();
}

std::size_t keep_probable_primes(std::span<u128> numbers, u32 offset) {
  if (numbers.empty()) return 0;
  const u128 largest = *std::max_element(numbers.begin(), numbers.end()) + offset;
  return active_kernels().keep_strong_probable_primes(numbers, offset, std::span(kBases).first(1), largest);
}

std::size_t keep_proven_primes(std::span<u128> numbers, u32 offset) {
  if (numbers.empty()) return 0;
  const u128 largest = *std::max_element(numbers.begin(), numbers.end()) + offset;
  const std::span<const u32> bases = std::span(kBases).subspan(1, bases_needed(largest) - 1);
  return active_kernels().keep_strong_probable_primes(numbers, offset, bases, largest);
}

}  // namespace primeherd::sieve
