#include "common/system/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <memory>

#include "common/numbers/input_error.hpp"
#include "common/system/files.hpp"

namespace primeherd {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\ufeff";

struct WideEncoding {
  std::size_t unit_bytes;
  const char* name;
  /// The same for all but rare characters. glibc has these built in, and loads the others from modules,
  /// which the worker's tarball and small containers lack.
  const char* built_in_name;
};

constexpr WideEncoding kUtf16Little{2, "UTF-16LE", "UCS-2LE"};
constexpr WideEncoding kUtf16Big{2, "UTF-16BE", "UCS-2BE"};
constexpr WideEncoding kUtf32Little{4, "UTF-32LE", "UCS-4LE"};
constexpr WideEncoding kUtf32Big{4, "UTF-32BE", "UCS-4BE"};

std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return kUtf32Little;
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return kUtf32Big;
  if (bytes.starts_with("\xff\xfe")) return kUtf16Little;
  if (bytes.starts_with("\xfe\xff")) return kUtf16Big;
  // Without a mark, the zero high bytes of ASCII characters give the width and the order away.
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 4] += head[i] == 0 ? 1 : 0;
  const auto mostly_zero = [&](int offset) { return zeros[offset] * 8 > head.size(); };
  if (mostly_zero(1) && mostly_zero(2)) return zeros[0] > zeros[3] ? kUtf32Big : kUtf32Little;
  if (mostly_zero(1) && mostly_zero(3)) return kUtf16Little;
  if (mostly_zero(0) && mostly_zero(2)) return kUtf16Big;
  return std::nullopt;
}

/// What is no character in the encoding becomes U+FFFD.
std::string to_utf8(std::string& bytes, const WideEncoding& encoding) {
  const auto has_failed = [](iconv_t opened) { return reinterpret_cast<std::intptr_t>(opened) == -1; };
  iconv_t opened = iconv_open("UTF-8", encoding.name);
  if (has_failed(opened)) opened = iconv_open("UTF-8", encoding.built_in_name);
  if (has_failed(opened)) throw_errno(fmt::format("cannot convert from {}", encoding.name));
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  std::array<char, 4096> block{};
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left >= encoding.unit_bytes;) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool is_stuck = iconv(converter.get(), &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(block.data(), out);
    if (is_stuck && left >= encoding.unit_bytes) {
      text += "\ufffd";
      in += encoding.unit_bytes;
      left -= encoding.unit_bytes;
    }
  }
  return text;
}

/// In place, since a table may fill much of the memory. No replacement is longer than what it replaces.
void normalise(std::string& text) {
  // Files that were joined have a byte-order mark inside, and DOS ends a file with Ctrl-Z.
  constexpr std::pair<std::string_view, std::string_view> kReplacements[] = {
      {"\r\n", "\n"},   {"\r", "\n"},         {"\u0085", "\n"}, {"\u2028", "\n"},
      {"\u2029", "\n"}, {kByteOrderMark, ""}, {"\x1a", " "}};
  char* out = text.data();
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view taken = rest.substr(0, 1);
    std::string_view put = taken;
    if (static_cast<signed char>(rest.front()) < ' ') {
      const auto* found = std::find_if(std::begin(kReplacements), std::end(kReplacements),
                                       [rest](const auto& pair) { return rest.starts_with(pair.first); });
      if (found != std::end(kReplacements)) std::tie(taken, put) = *found;
    }
    if (!put.empty()) *out++ = put.front();
    rest.remove_prefix(taken.size());
  }
  text.resize(out - text.data());
}

[[noreturn]] void refuse_after(std::string_view text, std::string_view cause) {
  throw InputError(fmt::format("line {}: {}", 1 + std::count(text.begin(), text.end(), '\n'), cause));
}

}  // namespace

std::optional<std::string> read_file_or_input(const std::string& name, std::size_t limit) {
  if (name != "-") return read_file(name, limit);
  std::string bytes;
  read_to_end(STDIN_FILENO, "the standard input", [&](std::string_view piece) {
    if (bytes.size() + piece.size() > limit) {
      throw InputError(fmt::format("the standard input is larger than {} bytes", limit));
    }
    bytes += piece;
  });
  return bytes;
}

std::string decode_text(std::string bytes) {
  const std::optional<WideEncoding> wide = wide_encoding_of(bytes);
  const bool is_cut = wide && bytes.size() % wide->unit_bytes != 0;
  if (wide) bytes = to_utf8(bytes, *wide);
  normalise(bytes);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    refuse_after(std::string_view(bytes).substr(0, zero),
                 "this is binary data, or text in two encodings; save it as plain text");
  }
  if (is_cut) refuse_after(bytes, "the text ends in the middle of a character; it is cut short");
  return bytes;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

std::string_view trim_pasted(std::string_view text) {
  constexpr std::string_view kBlanks[] = {" ",      "\t",     "\r",     "\n",     "\f",    "\u00a0",
                                          "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"};
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

}  // namespace primeherd
