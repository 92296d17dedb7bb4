#pragma once
// Character tests that ignore the locale.

#include <algorithm>

#include "common/system/text_file.hpp"

namespace primeherd::importing {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_alphanumeric(char c) { return is_digit(c) || is_letter(c); }
/// Includes the form feed of paged output.
constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

constexpr bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
constexpr bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }
constexpr bool starts_with_digit(std::string_view text) { return !text.empty() && is_digit(text.front()); }
constexpr bool is_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes `prefix` if the text starts with it.
constexpr bool consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// The text in lower case, without the characters in `dropped`.
inline std::string lower_case_without(std::string_view text, std::string_view dropped) {
  std::string result = lower_case(text);
  std::erase_if(result, [dropped](char c) { return is_one_of(c, dropped); });
  return result;
}

}  // namespace primeherd::importing
