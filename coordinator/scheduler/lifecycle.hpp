#pragma once

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// The one way in which a job's state changes, with all that follows for its tasks, subjobs and parent.
/// An InputError is thrown before anything has changed.
class Lifecycle {
 public:
  /// Both references outlive it. `control` is what the kinds of job are called with.
  Lifecycle(Core& core, JobControl& control) : core_(core), control_(control) {}

  /// Continues the job that has the order's key, or else one for the same work that is unfinished or has
  /// failed, or else makes one. Two orders for the herd stay two jobs, so `continued` is for an order that is
  /// sent again: it names the job that the first copy may have handed to the herd.
  /// An order that is not local hands a local job to the herd. One for `Verify::full` raises the job to that.
  JobId submit(const Order& order, std::optional<JobId> continued = std::nullopt);
  /// The job that `submit` would continue; null if it would make one.
  LiveJob* job_to_continue(const Order& order, std::optional<JobId> continued);
  /// An empty name and a priority of 0 change nothing.
  void change(JobId id, const std::string& name, std::uint32_t priority);
  /// From then on volunteers compute it.
  void hand_to_herd(JobId id);
  /// For a job that has ended. It does a slice of the work, and returns true when none is left.
  bool remove(JobId id);
  /// For a deleted job whose results are in doubt: what rests on its answer must go.
  void withdraw_deleted(JobId id);
  /// Tasks in hand are finished, but no more are handed out.
  void pause(JobId id);
  /// A job that has failed goes on from the results that it has.
  void resume(JobId id);
  void cancel(JobId id);
  /// For when no answer can be trusted. The job keeps its results. It does nothing to a job that is over.
  void fail(JobId id, const std::string& cause);
  void finish(LiveJob& job);
  /// If the job is done, it goes back to work and its answer is withdrawn.
  void reopen(JobId id, const std::string& event);

 private:
  LiveJob& unfinished(JobId id);
  void set_state(LiveJob& job, Job::State state, const std::string& event);
  void require_free_name(const std::string& name, std::optional<JobId> owner) const;
  void revive(LiveJob& job);
  void continue_job(LiveJob& job, const Order& order);
  void drop_tasks(const LiveJob& job);

  Core& core_;
  JobControl& control_;
};

}  // namespace primeherd
