#pragma once

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// The one way in which a job's state changes, with all that follows for its tasks, subjobs and parent.
/// An InputError is thrown before anything has changed.
class Lifecycle {
 public:
  /// Both references outlive it. `control` is what the kinds of job are called with.
  Lifecycle(Core& core, JobControl& control) : core_(core), control_(control) {}

  /// Continues the job that has the order's key, or else the unfinished one that is named, or else makes one.
  /// An order that is not local hands a local job to the herd. One for `Verify::full` raises the job to that.
  JobId submit(const Order& order, std::optional<JobId> continued = std::nullopt);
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
  void resume(JobId id);
  void cancel(JobId id);
  /// For when no answer can be trusted. It does nothing to a job that is over.
  void fail(JobId id, const std::string& cause);
  void finish(LiveJob& job);
  /// If the job is done, it goes back to work and its answer is withdrawn.
  void reopen(JobId id, const std::string& event);

 private:
  LiveJob& unfinished(JobId id);
  void set_state(LiveJob& job, Job::State state, const std::string& event);
  void require_free_name(const std::string& name, std::optional<JobId> owner) const;
  void continue_job(LiveJob& job, const Order& order);
  void drop_tasks(const LiveJob& job);

  Core& core_;
  JobControl& control_;
};

}  // namespace primeherd
