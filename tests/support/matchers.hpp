#pragma once

#include "tests/support/catch.hpp"
#include "tests/support/process.hpp"

namespace primeherd::testing {

inline auto mentions(const std::string& text) {
#if __has_include(<catch2/catch_all.hpp>)
  return Catch::Matchers::ContainsSubstring(text);
#else
  return Catch::Matchers::Contains(text);
#endif
}

inline bool mentions(const std::string& text, const std::string& part) {
  UNSCOPED_INFO("looked for \"" << part << "\" in: " << text);
  return text.find(part) != std::string::npos;
}

/// Waits for the text, and shows what the process said if it never comes.
inline void require_says(Process& process, const std::string& text) {
  static_cast<void>(process.says(text));
  REQUIRE_THAT(process.err(), mentions(text));
}

/// The program gave up with that status, no answer, and a last line that names the cause.
inline void check_refused(const Finished& finished, int status, const std::string& cause) {
  CAPTURE(finished.err);
  CHECK(finished.status == status);
  CHECK(finished.out.empty());
  CHECK_THAT(finished.err.substr(finished.err.rfind('\n', finished.err.size() - 2) + 1), mentions(cause));
}

/// The same, and it said nothing else.
inline void check_refused_in_one_line(const Finished& finished, const std::string& cause, int status = 2) {
  check_refused(finished, status, cause);
  CAPTURE(finished.err);
  CHECK(finished.err.find('\n') == finished.err.size() - 1);
}

}  // namespace primeherd::testing
