#pragma once

#include <string_view>

#include "common/numbers/integer.hpp"

namespace primeherd {

inline constexpr std::size_t kMaxExpressionLength = 1000;
inline constexpr int kMaxExpressionDepth = 64;

/// Reads an exact integer from 0 to `limit`: `1_000`, `1,000`, `2.5E+15`, `4d18`, `2**40`, `(2^64-1e9)*3`,
/// `0xFFFF`, `3×10¹²`, `23#`, `13!`, `1<<32`. Nothing passes through floating point, and each step may have
/// up to 38 digits. Throws InputError, which quotes the text and names the cause.
u128 parse_number(std::string_view text, u128 limit = kMaxNumber);

/// Reads a number of bytes: `256M`, `1.5G`, `2GiB`, `512mb`, `1000000`. Units are powers of 1024.
std::uint64_t parse_size(std::string_view text);

}  // namespace primeherd
