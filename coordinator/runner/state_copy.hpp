#pragma once

#include <memory>

#include "common/system/signals.hpp"
#include "coordinator/runner/audience.hpp"
#include "coordinator/server/state_directory.hpp"

namespace primeherd {

/// A private copy of a state, in a temporary directory that goes with it. SQLite must write beside a database
/// even to read it, so this is how a state on a full or read-only disk is shown and exported.
class StateCopy {
 public:
  /// Null where the state itself can be read, or there is none. Otherwise it warns, and copies.
  static std::unique_ptr<StateCopy> if_unwritable(const StateDirectory& state, Audience& audience);

  /// Makes an empty directory under `parent`. Throws if it cannot.
  explicit StateCopy(const Path& parent);
  StateCopy(const StateCopy&) = delete;
  StateCopy& operator=(const StateCopy&) = delete;
  ~StateCopy();

  [[nodiscard]] StateDirectory directory() const { return StateDirectory(root_); }

 private:
  void remove() const;

  const Path root_;
  /// The copy holds the coordinator's keys.
  const BeforeAbruptExit leave_nothing_{[this] { remove(); }};
};

}  // namespace primeherd
