#pragma once

#include <string>
#include <string_view>

#include "common/numbers/input_error.hpp"

namespace primeherd::importing {

[[noreturn]] inline void refuse(std::size_t line, std::string_view cause) {
  throw InputError("line " + std::to_string(line) + ": " + std::string(cause));
}

/// A piece of the input for use in a refusal: short, on one line and without control characters.
inline std::string quote(std::string_view text) {
  constexpr std::size_t kMaxShown = 48;
  std::string shown = "'";
  for (const char letter : text.substr(0, kMaxShown)) shown += letter >= ' ' && letter <= '~' ? letter : '?';
  return shown + (text.size() > kMaxShown ? "...'" : "'");
}

}  // namespace primeherd::importing
