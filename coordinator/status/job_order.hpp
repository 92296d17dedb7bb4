#pragma once
// Which jobs come first where there is no room for all. The lists point into the status.

#include <algorithm>
#include <vector>

#include "proto/status.pb.h"

namespace primeherd {

using JobList = std::vector<const view::Job*>;

inline bool has_ended(const view::Job& job) { return job.state() != "running" && job.state() != "paused"; }

/// Oldest first, but those that are paused or were abandoned after the rest.
inline JobList unfinished_jobs(const view::Status& status) {
  JobList jobs;
  for (const view::Job& job : status.jobs()) {
    if (!has_ended(job)) jobs.push_back(&job);
  }
  std::stable_partition(jobs.begin(), jobs.end(), [](const view::Job* job) {
    return job->state() != "paused" && job->stall() != "interrupted";
  });
  return jobs;
}

/// Newest first.
inline JobList ended_jobs(const view::Status& status) {
  JobList jobs;
  for (auto job = status.jobs().rbegin(); job != status.jobs().rend(); ++job) {
    if (has_ended(*job)) jobs.push_back(&*job);
  }
  return jobs;
}

}  // namespace primeherd
