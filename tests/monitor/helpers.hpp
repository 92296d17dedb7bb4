#pragma once

#include <algorithm>

#include "common/system/text.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {

/// Markup, a quote and a backslash. An invite may have this name.
inline const std::string kMarkupName = R"(<img src=x onerror="document.title=1">\&lt;)";
/// Terminal escapes and a line end too. Only a host name can try this.
inline const std::string kEscapeName = "\033[2J\033]0;x\a \n<script>alert(1)</script>";
inline const std::string kEscapeNameShown = "?[2J?]0;x? ?<script>alert(1)</script>";

inline bool has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

inline bool has_control_codes(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](unsigned char byte) { return byte < ' ' && byte != '\n'; });
}

inline std::size_t widest(const Words& lines) {
  std::size_t columns = 0;
  for (const std::string& line : lines) columns = std::max(columns, columns_of(line));
  return columns;
}

inline std::string invite(const Site& site, const Words& name_and_options) {
  return std::string(trim(site.start(Words{"invite"} + name_and_options)->wait().out));
}

/// The page's address, from the log of `serve --http`.
inline std::string page_of(Process& server) {
  if (!server.says("The web page is at ")) throw std::runtime_error("no page: " + server.err());
  const std::string log = server.err();
  const std::size_t start = log.find("http://");
  return log.substr(start, log.find('\n', start) - start);
}

}  // namespace primeherd::testing
