#pragma once
// The characters of text that people type or paste.

#include <string>
#include <string_view>

namespace primeherd {

struct Character {
  /// 0 for a byte that starts no valid UTF-8 sequence.
  char32_t code = 0;
  std::size_t bytes = 1;
};

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// `text` must not be empty.
Character first_character(std::string_view text);

/// False for a character that controls a terminal, is invisible, or changes the direction of writing.
bool is_plain(char32_t code);

/// Respells a web page's typography as it would be typed, so that parsers need to know one spelling: 2×10⁹
/// becomes `2*10^9`, π `pi`, a thin space between groups of digits `_`, and any other special space a plain
/// one. Invisible characters go, and those with no bearing on a number stay. A byte that is not UTF-8 is
/// taken for Windows-1252. No line end is added or removed.
std::string without_typography(std::string text);

}  // namespace primeherd
