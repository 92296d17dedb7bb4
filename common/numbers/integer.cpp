#include "common/numbers/integer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace primeherd {

std::string to_string(u128 value) { return fmt::to_string(value); }

std::string to_short_string(u128 value) {
  std::string digits = to_string(value);
  if (value < 1'000'000) return digits;
  const std::size_t significant = digits.find_last_not_of('0') + 1;
  if (digits.size() - significant >= 4) {
    return fmt::format("{}e{}", digits.substr(0, significant), digits.size() - significant);
  }
  for (unsigned exponent = 20; exponent < 128; ++exponent) {
    if (value == u128{1} << exponent) return fmt::format("2^{}", exponent);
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
