#pragma once
// Integer helpers of the count. Only x and its quotients by small numbers need 128 bits: every point, prime
// and m is below 2^63.

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/numbers/interval.hpp"
#include "common/sieve/buffer.hpp"
#include "common/sieve/meter.hpp"

namespace primeherd::combinatorial {

using sieve::Buffer;
using sieve::divide_up;
using sieve::Meter;
using sieve::round_up;
using sieve::Ticker;
using sieve::u16;
using sieve::u32;
using sieve::u64;
using sieve::u8;
using i64 = std::int64_t;

/// Above every point, prime and m.
inline constexpr u64 kBeyond = u64{1} << 63;

/// The integers n with begin <= n < end.
struct Range {
  u64 begin = 0;
  u64 end = 0;

  static constexpr Range of(Interval interval) {
    return {static_cast<u64>(interval.begin), static_cast<u64>(interval.end)};
  }
  /// The n with above < n <= last, which is how the formulas give their bounds.
  static constexpr Range after(u64 above, u64 last) { return {above + 1, last + 1}; }

  [[nodiscard]] constexpr bool empty() const { return begin >= end; }
  [[nodiscard]] constexpr u64 width() const { return empty() ? 0 : end - begin; }
  [[nodiscard]] constexpr Interval interval() const { return {begin, end}; }
  /// The intersection.
  constexpr Range operator&(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
};

/// n / d, rounded down. It is much quicker than the compiler's where n fits 64 bits.
inline u128 divide(u128 n, u64 d) { return n >> 64 == 0 ? u128{static_cast<u64>(n) / d} : n / d; }

/// n / d for use as a bound: kBeyond if it is larger than that, or if d is 0.
inline u64 bound(u128 n, u64 d) {
  return d == 0 ? kBeyond : static_cast<u64>(std::min<u128>(divide(n, d), kBeyond));
}

/// The d with n / d in the range.
inline Range divisors_into(u128 n, Range quotients) {
  return Range::after(bound(n, quotients.end), bound(n, quotients.begin));
}

/// The floor of the cube root, for n < 2^120. The double is only a first guess.
inline u64 icbrt(u128 n) {
  auto root = static_cast<u64>(std::cbrt(static_cast<double>(n)));
  while (power(root, 3) > n) --root;
  while (power(root + 1, 3) <= n) ++root;
  return root;
}

/// Takes a value into a digest. The step is one-to-one, so a single wrong value always shows.
constexpr u64 stir(u64 digest, u64 value) { return (std::rotl(digest, 23) ^ value) * 0x9E3779B97F4A7C15; }

template <typename Integer>
constexpr double real(Integer value) {
  return static_cast<double>(value);
}

}  // namespace primeherd::combinatorial
