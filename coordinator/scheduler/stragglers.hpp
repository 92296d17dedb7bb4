#pragma once

#include "coordinator/scheduler/settlement.hpp"

namespace primeherd {

/// Watches the active leases: it lapses those without progress, and lists the tasks that are slow.
class Stragglers {
 public:
  /// As of the latest `review`, so a listed task may since have been settled.
  struct Lists {
    /// Worst first, by `slowness`.
    std::vector<TaskKey> slow;
    /// Held for very long, by `time_held`.
    std::vector<TaskKey> overdue;
  };

  /// Both references outlive it.
  Stragglers(Core& core, Settlement& settlement) : core_(core), settlement_(settlement) {}

  /// A few times a second.
  void review();
  /// A caller that hands a task out again may take it off its list.
  Lists& of(JobId job) { return lists_[job]; }

  /// How slow the best active lease of the task looks: its age, or the time that it seems to need yet.
  [[nodiscard]] Seconds slowness(TaskKey task) const;
  /// The age of the youngest.
  [[nodiscard]] Seconds time_held(TaskKey task) const;

 private:
  void lapse_stale(JobId job, const std::vector<LeaseId>& stale);
  [[nodiscard]] Lists list(const std::vector<TaskKey>& leased) const;

  Core& core_;
  Settlement& settlement_;
  std::map<JobId, Lists> lists_;
};

}  // namespace primeherd
