#include "coordinator/checkpoints/import/encoding.hpp"

#include <utility>

#include "coordinator/checkpoints/import/ascii.hpp"
#include "coordinator/checkpoints/import/refusal.hpp"

namespace primeherd::importing {
namespace {

using namespace std::string_view_literals;

/// Stands for a space that does not break, until its neighbours show whether it groups digits.
constexpr char kFixedSpace = '\x1f';

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

void refuse_other_formats(std::string_view bytes) {
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
      {"%PDF-", "a PDF document; copy the table into a text file"},
      {"\xfd\x37zXZ", "compressed with xz; unpack it first"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
      {"BZh", "compressed with bzip2; unpack it first"},
      {"\x1f\x8b", "compressed twice; unpack it first"}};
  for (const auto& [signature, advice] : kSignatures) {
    if (bytes.starts_with(signature)) throw InputError("the input is " + std::string(advice));
  }
}

Encoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {4, true};
  if (bytes.starts_with("\xff\xfe")) return {2, false};
  if (bytes.starts_with("\xfe\xff")) return {2, true};
  // Without a mark, the zero high bytes of digits and line ends give the width and the order away.
  const std::string_view head = bytes.substr(0, 4096);
  std::size_t zeros[4] = {};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 4] += head[i] == 0 ? 1 : 0;
  const auto mostly_zero = [&](int offset) { return zeros[offset] * 8 > head.size(); };
  if (mostly_zero(1) && mostly_zero(2)) return {4, zeros[0] > zeros[3]};
  if (mostly_zero(1) && mostly_zero(3)) return {2, false};
  if (mostly_zero(0) && mostly_zero(2)) return {2, true};
  return {};
}

/// Surrogates stay apart: nothing outside the basic plane matters to a table.
char32_t take_wide(std::string_view& bytes, Encoding encoding) {
  char32_t code = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    code =
        code << 8 | static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i]);
  }
  bytes.remove_prefix(encoding.unit_bytes);
  return code;
}

/// Takes a UTF-8 sequence, or else one byte as Windows-1252. In another code page such a byte gives a
/// wrong letter, which is harmless in a title and makes a number unreadable.
char32_t take_narrow(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  bytes.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t tail = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
  char32_t code = lead & (0x3f >> tail);
  std::size_t taken = 0;
  for (; taken < tail && taken < bytes.size() && (bytes[taken] & 0xc0) == 0x80; ++taken) {
    code = code << 6 | (bytes[taken] & 0x3f);
  }
  if (lead >= 0xc2 && lead <= 0xf4 && taken == tail && code >= 0x80) {
    bytes.remove_prefix(tail);
    return code;
  }
  switch (lead) {
    case 0x85: return U'…';
    case 0x92: return U'’';
    case 0x96: return U'–';
    default: return lead;
  }
}

/// The digit or sign that a superscript raises, or 0.
char lowered(char32_t code) {
  const std::size_t index = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"sv.find(code);
  return index == std::u32string_view::npos ? '\0' : "0123456789+-n"[index];
}

void append_respelled(std::string& text, char32_t code) {
  constexpr std::pair<std::u32string_view, std::string_view> kSpellings[] = {
      {U"\u00a0\u2007\u2008\u2009\u200a\u202f", {&kFixedSpace, 1}},
      {U"\u2002\u2003\u2004\u2005\u2006\u205f\u3000", " "},
      {U"\ufeff\u00ad\u200b\u200c\u200d\u200e\u200f\u2060", ""},  // byte-order marks and other invisibles
      {U"\u0085\u2028\u2029", "\n"},
      {U"×·⋅∙", "*"},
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
    if (codes.find(code) != std::u32string_view::npos) {
      text += spelling;
      return;
    }
  }
  for (const char32_t zero : {U'₀', U'\u0660', U'\u06f0', U'\u0966'}) {  // also Arabic, Persian, Devanagari
    if (code >= zero && code <= zero + 9) {
      text += static_cast<char>('0' + (code - zero));
      return;
    }
  }
  const bool is_full_width = code >= U'！' && code <= U'～';
  text += is_full_width ? static_cast<char>(code - U'！' + '!') : '?';
}

/// Web pages use the same spaces to group digits and to pad columns; only the former sit before 3 digits.
void resolve_fixed_spaces(std::string& text) {
  for (std::size_t at = text.find(kFixedSpace); at != std::string::npos; at = text.find(kFixedSpace, at)) {
    std::size_t before = 0;
    while (before < 4 && before < at && is_digit(text[at - before - 1])) ++before;
    std::size_t after = 0;
    while (after < 4 && is_digit(text[at + after + 1])) ++after;
    const bool ends_exponent = before < at && is_one_of(text[at - before - 1], "^eEdDb+");
    text[at] = before >= 1 && before <= 3 && after == 3 && !ends_exponent ? '_' : ' ';
  }
}

[[noreturn]] void refuse_after(std::string_view text, std::string_view cause) {
  refuse(1 + std::max(std::count(text.begin(), text.end(), '\n'), std::count(text.begin(), text.end(), '\r')),
         cause);
}

}  // namespace

std::string_view decode_to_ascii(std::string_view bytes, std::string& storage) {
  refuse_other_formats(bytes);
  if (std::all_of(bytes.begin(), bytes.end(), [](char c) { return static_cast<signed char>(c) > 0; })) {
    return bytes;
  }
  const Encoding encoding = detect_encoding(bytes);
  storage.clear();
  storage.reserve(bytes.size() / encoding.unit_bytes);
  bool in_superscript = false;
  while (bytes.size() >= encoding.unit_bytes) {
    const char32_t code = encoding.unit_bytes == 1 ? take_narrow(bytes) : take_wide(bytes, encoding);
    if (code == 0) refuse_after(storage, "this is binary data, not text; save the table as CSV");
    const char raised = code < 0x80 ? '\0' : lowered(code);
    if (code < 0x80) {
      storage += static_cast<char>(code);
    } else if (raised != 0) {
      if (!in_superscript) storage += '^';
      storage += raised;
    } else {
      append_respelled(storage, code);
    }
    in_superscript = raised != 0;
  }
  if (!bytes.empty()) refuse_after(storage, "the text ends in the middle of a character; it is cut short");
  resolve_fixed_spaces(storage);
  return storage;
}

}  // namespace primeherd::importing
