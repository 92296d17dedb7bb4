#pragma once

#include "coordinator/scheduler/sizing.hpp"
#include "coordinator/scheduler/stragglers.hpp"

namespace primeherd {

/// Which task a worker gets.
class Dispatcher {
 public:
  /// The references outlive it. `control` is what the kinds of job are called with.
  Dispatcher(Core& core, JobControl& control, Settlement& settlement, Stragglers& stragglers)
      : core_(core), control_(control), settlement_(settlement), stragglers_(stragglers) {}

  std::optional<Assignment> ask(const Asker& asker);
  [[nodiscard]] bool has_work_left_for(const Presence& worker) const;

 private:
  class Search;

  [[nodiscard]] Assignment assignment_of(const Lease& lease) const;
  std::vector<LiveJob*> jobs_in_turn(const Presence& worker);
  void note_if_unsuited(const LiveJob& job, const OpenTask& task, const Presence& worker);
  Assignment grant(LiveJob& job, const OpenTask& task, const Presence& worker);

  Core& core_;
  JobControl& control_;
  Settlement& settlement_;
  Stragglers& stragglers_;
  /// The cost that volunteers have been handed of each job, its subjobs included, over its priority. The
  /// job that has had the least gets the next worker.
  std::map<JobId, Seconds> served_;
  /// That of the job that got the latest worker. No job counts as less, so an idle one saves up no credit.
  Seconds turn_{};
  /// The machines of which the journal already says that a job has no work that suits them.
  std::map<JobId, std::set<MachineId>> unsuited_;
};

}  // namespace primeherd
