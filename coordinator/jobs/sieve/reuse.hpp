#pragma once

#include <list>

#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/scheduler/job_kind.hpp"

namespace primeherd {

/// Finds the tasks that ended jobs, its donors, have settled within a job's range. The job adopts them with
/// their signed results, and from then on they are its own: audited, repeated and voided like any other.
class Reuse {
 public:
  /// The first donor's task at or beyond the job's frontier. It mostly takes one look at one donor, however
  /// many there are.
  std::optional<Task> next(JobControl& control, const Job& job, const SieveState& state);

 private:
  /// Those that may still have something to give, by where they begin. Nothing before the first call.
  std::optional<std::list<JobSpan>> donors_;
};

}  // namespace primeherd
