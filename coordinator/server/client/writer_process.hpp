#pragma once

#include "coordinator/server/state_directory.hpp"

namespace primeherd {

/// The process that writes a state's database, for a message about its silence.
struct WriterProcess {
  explicit WriterProcess(const StateDirectory& directory);

  /// As by Ctrl-Z. It will then not answer until someone acts.
  bool is_stopped = false;
  /// "process 71 (`primeherd count 0 1e13`), which holds DIR and is stopped; …", as far as that is known.
  std::string text;
};

}  // namespace primeherd
