#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "common/numbers/characters.hpp"

namespace primeherd {

/// Aborts, so that libFuzzer keeps the input, unless the property holds.
inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "Violated: %s\n", property);
  std::abort();
}

inline void require_harmless_message(std::string_view message) {
  require(!message.empty() && message.size() < 1000, "a refusal is short");
  for (; !message.empty(); message.remove_prefix(first_character(message).bytes)) {
    require(is_plain(first_character(message).code), "a refusal is one line of printable characters");
  }
}

}  // namespace primeherd
