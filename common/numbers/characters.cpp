#include "common/numbers/characters.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace primeherd {
namespace {

using namespace std::string_view_literals;

/// Stands for a space that does not break, until its neighbours show whether it groups digits.
constexpr char kFixedSpace = '\x1f';

/// Reads a byte that is not UTF-8 as Windows-1252, which is Latin-1 but for a few marks.
Character first_character_or_byte(std::string_view text) {
  const Character next = first_character(text);
  if (next.code != 0) return next;
  const auto byte = static_cast<unsigned char>(text.front());
  return {byte == 0x85 ? U'…' : byte == 0x92 ? U'’' : byte == 0x96 ? U'–' : char32_t{byte}};
}

/// Takes the superscripts that `text` starts with, and returns them as they are written on the line.
std::string take_superscripts(std::string_view& text) {
  std::string lowered;
  while (!text.empty()) {
    const Character next = first_character_or_byte(text);
    const std::size_t index = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"sv.find(next.code);
    if (index == std::u32string_view::npos) break;
    lowered += "0123456789+-n"[index];
    text.remove_prefix(next.bytes);
  }
  return lowered;
}

std::optional<std::string> spelling_of(char32_t code) {
  constexpr std::pair<std::u32string_view, std::string_view> kSpellings[] = {
      {U"\u00a0\u2007\u2008\u2009\u200a\u202f", {&kFixedSpace, 1}},
      {U"\u2002\u2003\u2004\u2005\u2006\u205f\u3000", " "},
      {U"\ufeff\u00ad\u200b\u200c\u200d\u200e\u200f\u2060", ""},
      {U"×·⋅∙∗", "*"},
      {U"÷", "/"},
      {U"πΠ", "pi"},
      {U"Δ∆", "delta "},
      {U"−‐‑‒–—", "-"},
      {U"’‘ʼ´\u066c", "'"},
      {U"\u066b", "."},
      {U"│┃║", "|"},
      {U"…", "..."},
      {U"≤⩽", "<="},
      {U"≈", "~"}};
  for (const auto& [codes, spelling] : kSpellings) {
    if (codes.find(code) != std::u32string_view::npos) return std::string(spelling);
  }
  // A subscript keeps a mark, or the binary 101₂ would read as 1012.
  if (code >= U'₀' && code <= U'₉') return std::string{'_', static_cast<char>('0' + (code - U'₀'))};
  for (const char32_t zero : {U'\u0660', U'\u06f0', U'\u0966'}) {  // Arabic, Persian, Devanagari
    if (code >= zero && code <= zero + 9) return std::string{static_cast<char>('0' + (code - zero))};
  }
  if (code >= U'！' && code <= U'～') return std::string{static_cast<char>(code - U'！' + '!')};
  return std::nullopt;
}

/// Web pages use the same spaces to group digits and to pad columns; only the former sit before 3 digits.
void resolve_fixed_spaces(std::string& text) {
  for (std::size_t at = text.find(kFixedSpace); at != std::string::npos; at = text.find(kFixedSpace, at)) {
    std::size_t before = 0;
    while (before < 4 && before < at && is_digit(text[at - before - 1])) ++before;
    std::size_t after = 0;
    while (after < 4 && is_digit(text[at + after + 1])) ++after;
    const bool ends_exponent = before < at && "^eEdDb+"sv.find(text[at - before - 1]) != std::string::npos;
    text[at] = before >= 1 && before <= 3 && after == 3 && !ends_exponent ? '_' : ' ';
  }
}

}  // namespace

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[bytes] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, bytes};
}

bool is_plain(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) { return first <= code && code <= last; };
  return !(within(0, 0x1F) || within(0x7F, 0x9F) || code == 0x61C || within(0x200B, 0x200F) ||
           within(0x2028, 0x202E) || within(0x2060, 0x206F) || code == 0xFEFF);
}

std::string without_typography(std::string text) {
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  if (std::all_of(text.begin(), text.end(), is_ascii)) return text;
  std::string typed;
  typed.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    if (is_ascii(rest.front())) {
      typed += rest.front();
      rest.remove_prefix(1);
    } else if (const std::string exponent = take_superscripts(rest); !exponent.empty()) {
      // The exponent must end where the raised text does: 2⁶⁴⁻¹ is 2^(64-1), and 10²3 is not 10^23.
      const bool is_sum = exponent.find_first_of("+-", 1) != std::string::npos;
      typed += is_sum ? "^(" + exponent + ")" : "^" + exponent;
      if (!rest.empty() && is_digit(rest.front())) typed += ' ';
    } else {
      const Character next = first_character_or_byte(rest);
      typed += spelling_of(next.code).value_or(std::string(rest.substr(0, next.bytes)));
      rest.remove_prefix(next.bytes);
    }
  }
  resolve_fixed_spaces(typed);
  return typed;
}

}  // namespace primeherd
