#include "common/system/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cwchar>

#include "common/numbers/input_error.hpp"

namespace primeherd {
namespace {

struct Character {
  char32_t code = 0;  // 0 for a byte that starts no valid character
  std::size_t bytes = 1;
};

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

std::size_t width_of(char32_t code) {
  if (code < 0x300) return 1;
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t before = uselocale(utf8);
  const int width = wcwidth(static_cast<wchar_t>(code));
  uselocale(before);
  return width < 0 ? 1 : width;
}

}  // namespace

std::string plain_text(std::string_view text, std::size_t max_bytes) {
  std::string plain;
  while (!text.empty()) {
    const Character next = first_character(text);
    const std::string_view shown = is_plain(next.code) ? text.substr(0, next.bytes) : "?";
    if (plain.size() + shown.size() > max_bytes) break;
    plain += shown;
    text.remove_prefix(next.bytes);
  }
  return plain;
}

std::string clip_to_columns(std::string_view text, std::size_t columns) {
  std::size_t end = 0;
  while (end < text.size()) {
    const Character next = first_character(text.substr(end));
    if (width_of(next.code) > columns) break;
    columns -= width_of(next.code);
    end += next.bytes;
  }
  return std::string(text.substr(0, end));
}

std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  while (!text.empty()) {
    const Character next = first_character(text);
    columns += width_of(next.code);
    text.remove_prefix(next.bytes);
  }
  return columns;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlank = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlank), text.size()));
  return text.substr(0, text.find_last_not_of(kBlank) + 1);
}

std::string format_duration(Seconds duration) {
  constexpr double kYear = 365.25 * 86400;
  const double seconds = std::max(duration.count(), 0.0);
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  if (seconds >= 1e6 * kYear) return fmt::format("{:.0f} million years", seconds / kYear / 1e6);
  if (seconds >= 2 * kYear) return fmt::format("{:.0f} years", seconds / kYear);
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  if (whole < 86400) return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
  return fmt::format("{} d {} h", whole / 86400, whole / 3600 % 24);
}

std::string format_magnitude(double value) {
  constexpr std::array kPrefixes{"", "k", "M", "G", "T", "P", "E", "Z", "Y"};
  std::size_t prefix = 0;
  for (; value >= 999.5 && prefix + 1 < kPrefixes.size(); ++prefix) value /= 1000;
  return fmt::format("{:.3g} {}", value, kPrefixes[prefix]);
}

std::string format_share(double share) {
  if (share <= 0) return "0%";
  if (share >= 1) return "100%";
  if (share < 0.001) return "<0.1%";
  return fmt::format("{:.1f}%", std::min(share * 100, 99.9));
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Seconds parse_duration(std::string_view text) {
  std::string_view rest = trim(text);
  double seconds = 0;
  for (int field = 0; field < 3; ++field) {
    double value = 0;
    const auto read =
        std::from_chars(rest.data(), rest.data() + rest.size(), value, std::chars_format::fixed);
    if (read.ec != std::errc{} || !(value >= 0 && value < 1e9)) break;
    rest = trim(rest.substr(read.ptr - rest.data()));
    seconds = seconds * 60 + value;
    if (rest.empty() && field != 1) return Seconds{seconds};  // 1:30 could be hours or minutes
    if (rest.starts_with(':')) {
      rest.remove_prefix(1);
      continue;
    }
    const double unit = rest == "s" ? 1 : rest == "m" || rest == "min" ? 60 : rest == "h" ? 3600 : 86400;
    if (field == 0 && (unit < 86400 || rest == "d")) return Seconds{value * unit};
    break;
  }
  throw InputError(fmt::format("\"{}\" is not a duration; write 90s, 15m, 2h, 1d or HH:MM:SS", text));
}

}  // namespace primeherd
