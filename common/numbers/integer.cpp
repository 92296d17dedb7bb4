#include "common/numbers/integer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace primeherd {

std::string to_string(u128 value) {
  std::array<char, 39> digits;
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string to_short_string(u128 value) {
  std::string digits = to_string(value);
  if (value < 1'000'000) return digits;
  const std::size_t significant = digits.find_last_not_of('0') + 1;
  const auto exponent = static_cast<unsigned>(digits.size() - 1);
  // A run of zeros after the first digit: 1e15+1e9 is easier to read than 1.000001e15.
  if (significant > 1 && exponent >= 10 && digits.compare(1, 4, "0000") == 0) {
    return digits.substr(0, 1) + "e" + to_string(exponent) + "+" +
           to_short_string(value % power(10, exponent));
  }
  if (digits.size() - significant >= 4) {
    return digits.substr(0, 1) + (significant > 1 ? "." : "") + digits.substr(1, significant - 1) + "e" +
           to_string(exponent);
  }
  for (unsigned bit = 20; bit < 128; ++bit) {
    if (value == u128{1} << bit) return "2^" + to_string(bit);
  }
  return digits;
}

std::optional<u128> from_decimal(std::string_view digits) {
  if (digits.empty() || digits.size() > 38) return std::nullopt;
  u128 value = 0;
  for (const char digit : digits) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = value * 10 + static_cast<unsigned>(digit - '0');
  }
  return value;
}

std::uint64_t isqrt(u128 value) {
  const long double guess = std::sqrt(static_cast<long double>(value));
  auto root = static_cast<std::uint64_t>(std::min(guess, static_cast<long double>(UINT64_MAX)));
  while (u128{root} * root > value) --root;
  while (root < UINT64_MAX && u128{root + 1} * (root + 1) <= value) ++root;
  return root;
}

}  // namespace primeherd
