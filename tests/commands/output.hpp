#pragma once

#include <algorithm>

#include "tests/support/catch.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {

inline bool mentions(const std::string& text, const std::string& part) {
  UNSCOPED_INFO("looked for \"" << part << "\" in: " << text);
  return text.find(part) != std::string::npos;
}

/// Nothing on standard output, and one line on standard error that names the cause.
inline void check_refusal(const Finished& finished, const std::string& cause, int status = 2) {
  INFO(finished.err);
  CHECK(finished.status == status);
  CHECK(finished.out.empty());
  CHECK(std::count(finished.err.begin(), finished.err.end(), '\n') == 1);
  CHECK(mentions(finished.err, cause));
}

}  // namespace primeherd::testing
