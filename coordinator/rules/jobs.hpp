#pragma once

#include "coordinator/rules/herd.hpp"

namespace primeherd {

/// The one way in which a job's state changes. The event goes into its history.
void set_state(Herd& herd, LiveJob& job, Job::State state, const std::string& event);

/// If the job is done, it goes back to work and its checkpoints are withdrawn.
void reopen_job(Herd& herd, LiveJob& job, const std::string& event);

/// For when no answer can be trusted. It does nothing to a job that is over.
void fail_job(Herd& herd, LiveJob& job, const std::string& cause);

}  // namespace primeherd
