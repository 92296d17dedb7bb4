#pragma once

#include <functional>

#include "common/system/files.hpp"
#include "tests/support/slowdown.hpp"

namespace primeherd::testing {

/// A temporary directory, removed with all that it holds.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] std::string operator/(const std::string& name) const { return path_ / name; }
  /// Writes a file, and its directories. Returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  Path path_;
};

/// Generous, for slow machines: only a failing test waits this long.
inline constexpr Seconds kPatience{120 * kSlowdown};

/// Polls until the condition holds. False if the patience ran out first.
[[nodiscard]] bool eventually(const std::function<bool()>& condition, Seconds patience = kPatience);

}  // namespace primeherd::testing
