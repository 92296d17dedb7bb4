#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace primeherd {

using u128 = unsigned __int128;
using i128 = __int128;

constexpr u128 power(u128 base, unsigned exponent) {
  u128 result = 1;
  while (exponent-- > 0) result *= base;
  return result;
}

/// The largest integer that a question may name.
inline constexpr u128 kMaxNumber = power(10, 24);

std::string to_string(u128 value);

/// A short exact form that the number parser reads back: "1.5e12", "2^64", "1234".
std::string to_short_string(u128 value);

/// Reads what `to_string` wrote, with or without leading zeros: digits only, at most 38 of them.
std::optional<u128> from_decimal(std::string_view digits);

/// The floor of the square root.
std::uint64_t isqrt(u128 value);

}  // namespace primeherd
