#pragma once
// The herd as it is shown to people and scripts.

#include "coordinator/rules/herd.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// What the server knows and the rules do not.
struct Circumstances {
  /// Where `serve` listens; nothing if a passing command holds the database.
  std::optional<std::string> listen;
  std::optional<std::string> storage_error;
};

view::Checking checking_of(const Records& records, const Job& job);

/// One job; or all that are unfinished and the latest of the rest.
view::Status status_of(const Herd& herd, const Circumstances& circumstances, std::optional<JobId> job,
                       bool detailed);

/// Busiest first.
view::Workers workers_of(const Herd& herd, const Circumstances& circumstances);

view::Checkpoint view_of(const Checkpoint& checkpoint);

}  // namespace primeherd
