#pragma once
// An exception from the work on one job stops that job, and no other.

#include "coordinator/scheduler/records.hpp"

namespace primeherd {

/// It leaves the scheduler spoilt. The caller rolls the records back, calls `stop_job`, and builds a new one.
class JobFault : public std::runtime_error {
 public:
  JobFault(JobId id, const std::string& cause) : std::runtime_error(cause), job(id) {}

  /// Never a subjob: its parent answers for that.
  JobId job;
};

/// Calls the function, and turns what it throws into a fault of the job, unless the cause lies elsewhere.
template <typename Function>
decltype(auto) on_behalf_of(const Job& job, Function function) {
  const JobId id = job.parent.value_or(job.id);
  try {
    return function();
  } catch (const RecordsError&) {
    throw;
  } catch (const JobFault&) {
    throw;
  } catch (const std::exception& error) {
    throw JobFault(id, std::string("the coordinator met an error in it: ") + error.what());
  }
}

/// Makes the job and its unfinished subjobs fail, even if the job is done. It changes only rows, so it needs
/// neither their kinds nor a scheduler. False if there is no such job, or it was deleted.
bool stop_job(Records& records, const JobFault& fault, WallTime now);

}  // namespace primeherd
