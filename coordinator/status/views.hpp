#pragma once
// The herd as it is shown to people and scripts.

#include "coordinator/jobs/registry/herd.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// What the server knows and the scheduler does not.
struct Circumstances {
  /// Where `serve` listens; nothing if a passing command holds the database.
  std::optional<std::string> listen;
  std::optional<std::string> storage_error;
};

/// "2026-01-31T12:00:00Z".
std::string iso_time(WallTime time);
std::string state_in_words(Job::State state);

view::Checking view_of(const Checks& checks);

/// One job, or InputError if there is none such; or all that are unfinished and the latest of the rest.
view::Status status_of(const Herd& herd, const Circumstances& circumstances, std::optional<JobId> job,
                       bool detailed);

/// Busiest first.
view::Workers workers_of(const Core& core, const Circumstances& circumstances);

view::Checkpoint view_of(const Checkpoint& checkpoint);

}  // namespace primeherd
