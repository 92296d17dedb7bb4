#pragma once

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// The one way in which a job's state changes, with all that follows for its tasks, subjobs and parent.
/// An InputError is thrown before anything has changed.
class Lifecycle {
 public:
  /// Both references outlive it. `control` is what the kinds of job are called with.
  Lifecycle(Core& core, JobControl& control) : core_(core), control_(control) {}

  JobId submit(const Order& order);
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
  void drop_tasks(const LiveJob& job);

  Core& core_;
  JobControl& control_;
};

}  // namespace primeherd
