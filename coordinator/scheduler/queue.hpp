#pragma once

#include <map>
#include <set>

#include "coordinator/scheduler/verdict.hpp"

namespace primeherd {

/// The open tasks that are in memory, and which of them wait for a worker.
///
/// A job may have more open tasks than are worth holding, as when a large volunteer's work is redone. The
/// rest are parked: they are only on the disk, and are brought back from the left as room is made.
///
/// Invariants: a waiting task is in memory, and is listed once, under its present Need; no task of a lane is
/// parked below that lane's mark.
class Queue {
 public:
  using Tasks = std::map<TaskKey, OpenTask>;

  [[nodiscard]] const OpenTask* find(TaskKey key) const;
  [[nodiscard]] OpenTask* find(TaskKey key);
  /// By lane and position.
  [[nodiscard]] const Tasks& tasks(JobId job) const { return shelf(job).tasks; }
  [[nodiscard]] const std::set<TaskKey>& waiting(JobId job, Need need) const {
    return shelf(job).waiting[static_cast<std::size_t>(need)];
  }
  [[nodiscard]] std::size_t waiting_count(JobId job) const;

  /// The task starts out neither waiting nor parked.
  OpenTask& add(OpenTask task);
  /// Call it again whenever the task's Need may have changed.
  void set_waiting(const OpenTask& task, bool is_waiting);
  /// For a task that is settled.
  void remove(TaskKey key);
  /// For a job that is over.
  void remove_all(JobId job) { shelves_.erase(job); }

  /// Takes the task, which must be stored as it is, out of memory.
  void park(TaskKey key);
  /// Says that tasks may be parked in the key's lane, from its position on.
  void mark_parked(TaskKey from);
  /// The mark of the first lane that has one.
  [[nodiscard]] std::optional<TaskKey> first_parked(JobId job) const;
  void clear_mark(TaskKey mark) { shelves_.at(mark.job).parked_from.erase(mark.lane); }

  void check_invariants() const;

 private:
  /// What one job has here.
  struct Shelf {
    Tasks tasks;
    std::array<std::set<TaskKey>, kNeedsByUrgency.size()> waiting;
    std::map<LaneIndex, u128> parked_from;
  };

  [[nodiscard]] const Shelf& shelf(JobId job) const;

  std::map<JobId, Shelf> shelves_;
};

}  // namespace primeherd
