#pragma once

#include <string>
#include <string_view>

namespace primeherd::importing {

/// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252 and respells typography in ASCII, so that later stages
/// know one spelling: π becomes `pi`, 2×10⁹ `2*10^9`, a thin space between digit groups `_`, and what has
/// no bearing on a number `?`. Lines keep their numbers. Throws InputError for what is not text.
///
/// The result views `bytes` if they are plain ASCII, and `storage` otherwise.
std::string_view decode_to_ascii(std::string_view bytes, std::string& storage);

}  // namespace primeherd::importing
