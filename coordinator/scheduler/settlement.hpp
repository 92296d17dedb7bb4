#pragma once

#include "coordinator/scheduler/lifecycle.hpp"

namespace primeherd {

/// How a task comes to be, to be settled, and to be open again. It keeps the queue, the leases and the lanes'
/// sums in step.
///
/// Invariants: a task in memory is waiting exactly if it has no active lease; every lease is on a task in
/// memory, and is held by a machine in good standing whose result would help.
class Settlement {
 public:
  /// Results that turned out wrong. The caller passes them to Suspensions.
  using Wrong = std::vector<Result>;

  /// Brings back the stored leases and their tasks. Both references outlive it.
  Settlement(Core& core, Lifecycle& lifecycle);

  /// Cuts a task at the lane's frontier. The caller stores it, or has `evaluate` do that.
  OpenTask& cut(LiveJob& job, LaneIndex lane, u128 end);
  /// Makes two tasks of one that has no live result, and ends its leases. `task` becomes the first.
  void split(LiveJob& job, OpenTask& task, u128 end);
  /// The task as an open one in memory. If it was settled it is taken out of its job's sums, and the job goes
  /// back to work; its results stay. The caller must `evaluate` it.
  OpenTask& open(const Task& stored);

  /// Stores the result, and keeps it with the task.
  void attach(OpenTask& task, Result result);
  /// After any change to a task's results or demand: settles it, or puts it back in the queue. Either way
  /// `task` may be gone afterwards.
  [[nodiscard]] Wrong evaluate(OpenTask& task);
  /// The same, with a local worker's result for the task's slice.
  [[nodiscard]] Wrong evaluate_slice(OpenTask& task, const Result& of_slice);

  /// Ends the task's leases that no longer help, and queues it if none is active.
  void requeue(const OpenTask& task);
  /// The lease's task goes back in the queue, but a late result is still welcome.
  void lapse(LeaseId id);
  /// The opposite, for a holder that turns out to be at work. Any other lease of that worker lapses.
  void activate(LeaseId id);

  /// Folds a slice of settled tasks into their lanes' prefixes, and brings a slice of parked tasks back into
  /// memory. True if there is more of either to do.
  bool catch_up(LiveJob& job);

  void check_invariants() const;

 private:
  OpenTask& hold(const LiveJob& job, const Task& task);
  OpenTask& load(const LiveJob& job, const Task& stored);
  void end_lease(const LiveLease& lease);
  [[nodiscard]] std::optional<Interval> disputed_slice(const LiveJob& job, const OpenTask& task) const;
  void note_dispute(const LiveJob& job, OpenTask& task, bool has_winner);
  void keep_open(const LiveJob& job, OpenTask& task);
  void settle(LiveJob& job, OpenTask& task, const Verdict& verdict);
  bool fold_settled(LiveJob& job, LaneIndex index);
  bool unpark(const LiveJob& job);

  Core& core_;
  Lifecycle& lifecycle_;
};

}  // namespace primeherd
