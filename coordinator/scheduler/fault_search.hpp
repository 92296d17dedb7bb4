#pragma once

#include "coordinator/scheduler/suspensions.hpp"

namespace primeherd {

/// Has settled tasks computed again, to find a wrong one.
///
/// Where nothing says which task is wrong, it goes through them all, in up to three passes: by another
/// machine, then by a trusted one, then by the referee. It opens only as many as keep the herd busy, and
/// stops at the first that is settled with another result. The tasks' demands record how far it has come, so
/// nothing else needs to be stored.
class FaultSearch {
 public:
  /// The references outlive it.
  FaultSearch(Core& core, Settlement& settlement, Suspensions& suspensions)
      : core_(core), settlement_(settlement), suspensions_(suspensions) {}

  /// As JobControl describes them.
  std::size_t recheck(JobId id, LaneIndex lane, Interval span, Demand demand);
  bool begin(LiveJob& job, const std::string& why);

  /// After any change to a running job: opens more tasks, or ends the search. True if there is more to do.
  bool tend(LiveJob& job);

  /// For a job whose two runs agree. That proves little if a machine that is known to be faulty has worked on
  /// both, so a few of its tasks are repeated; and all those of the second run, once it has erred twice. True
  /// if the job must wait for such tasks.
  bool repeat_shared_work(const LiveJob& job);

 private:
  /// Raises the tasks' demand, in order, until `most_opened` wait for a worker. Returns how many it raised.
  std::size_t raise(const std::vector<Task>& tasks, Demand demand, std::size_t most_opened);
  [[nodiscard]] std::vector<Task> next_tasks(const LiveJob& job, LaneSpan lanes, Demand demand) const;
  [[nodiscard]] bool has_waiting_task(const LiveJob& job, LaneSpan lanes) const;
  void call_off(LiveJob& job);

  Core& core_;
  Settlement& settlement_;
  Suspensions& suspensions_;
};

}  // namespace primeherd
