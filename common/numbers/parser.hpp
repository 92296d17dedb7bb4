#pragma once

#include <string_view>

#include "common/numbers/integer.hpp"

namespace primeherd {

inline constexpr std::size_t kMaxExpressionLength = 1000;
inline constexpr int kMaxExpressionDepth = 64;

/// Reads an exact integer from 0 to 10^24: `1_000`, `1,000`, `2.5E+15`, `4d18`, `2**40`, `(2^64-1e9)*3`.
/// Nothing passes through floating point. Throws InputError, which quotes the text and names the cause.
u128 parse_number(std::string_view text);

/// Reads a number of bytes: `256M`, `1.5G`, `2GiB`, `512mb`, `1000000`. Units are powers of 1024.
std::uint64_t parse_size(std::string_view text);

}  // namespace primeherd
