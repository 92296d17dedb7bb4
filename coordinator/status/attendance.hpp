#pragma once

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// Who is there, counted once for all jobs.
struct Attendance {
  explicit Attendance(const Core& core) {
    for (const auto& [id, worker] : core.roster.workers()) {
      if (core.roster.is_silent(worker.last_seen) || !core.roster.in_good_standing(id.machine)) continue;
      if (worker.self.only_job) attended_local_jobs.insert(*worker.self.only_job);
      if (const LiveLease* held = core.leases.held_by(id)) ++busy[{held->task.job, held->task.lane}];
      if (worker.volunteer == kLocal) continue;
      ++workers;
      threads += worker.self.threads;
    }
  }

  [[nodiscard]] unsigned busy_with(JobId job, LaneIndex lane) const {
    const auto found = busy.find({job, lane});
    return found == busy.end() ? 0 : found->second;
  }

  /// These two are of volunteers alone.
  unsigned workers = 0;
  unsigned threads = 0;
  std::map<std::pair<JobId, LaneIndex>, unsigned> busy;
  std::set<JobId> attended_local_jobs;
};

}  // namespace primeherd
