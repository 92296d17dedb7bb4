#pragma once

#include <fstream>

#include "tests/support/catch.hpp"

namespace primeherd::testing {

/// Says that this system cannot run the test case, or a part of it; the caller then leaves that out. Catch2 2
/// counts such a case as passed, so the reason also goes to the file that ctest reports from.
inline void report_skip(const std::string& reason) {
  WARN("Skipped: " << reason);
  const char* list = std::getenv("PRIMEHERD_SKIPS");
  if (list == nullptr) return;
  std::ofstream(list, std::ios::app) << "Skipped \"" + Catch::getResultCapture().getCurrentTestName() +
                                            "\": " + reason + (reason.ends_with('\n') ? "" : "\n");
}

}  // namespace primeherd::testing
