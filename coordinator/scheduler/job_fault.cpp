#include "coordinator/scheduler/job_fault.hpp"

#include <set>

#include "common/system/text.hpp"

namespace primeherd {

bool stop_job(Records& records, const JobFault& fault, WallTime now) {
  const auto job = records.job(fault.job);
  if (!job || job->state == Job::State::deleted) return false;
  const std::string cause = plain_text(fault.what());
  std::set<JobId> stopped;
  const auto stop = [&](Job member) {
    member.state = Job::State::failed;
    member.trouble = cause;
    member.ended = now;
    records.put(member);
    stopped.insert(member.id);
  };
  stop(*job);
  for (const JobId id : records.subjobs(job->id)) {
    if (Job subjob = records.job(id).value(); !subjob.is_over()) stop(std::move(subjob));
  }
  for (const Lease& lease : records.leases()) {
    if (stopped.contains(lease.task.job)) records.remove(lease);
  }
  records.add(Event{now, job->id, "Failed: " + cause});
  return true;
}

}  // namespace primeherd
