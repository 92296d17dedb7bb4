#pragma once
// The parts of a JobKind that most kinds leave alone.

#include "coordinator/scheduler/model.hpp"

namespace primeherd {

class JobControl;

/// For a kind that chooses where its tasks end, or keeps sums outside the lanes' prefixes, as the sieve does.
class TaskHooks {
 public:
  virtual ~TaskHooks() = default;

  /// How far the lane may be cut for now. At the frontier, nothing is cut until after the next `advance`.
  virtual u128 cut_limit(JobControl& /*control*/, const Job& job, LaneIndex lane) {
    return job.lanes[lane].range.end;
  }
  /// Where a new task should end, if before the end that suits its worker.
  virtual u128 cut_at(const Job& /*job*/, LaneIndex /*lane*/, Interval wanted) { return wanted.end; }

  /// In any order along the lane, for sums that need no order. Each `reopened` undoes one `settled`.
  virtual void settled(const Task& /*task*/, const Output& /*output*/) {}
  virtual void reopened(const Task& /*task*/, const Output& /*output*/) {}
  /// A task has been settled with another result than before, so checks that involved it are void.
  virtual void revised() {}
};

/// For a kind that starts from values which are stored elsewhere, or leaves such values: checkpoints.
class LifeHooks {
 public:
  virtual ~LifeHooks() = default;

  /// A new job, before it is first stored. Throws InputError if it cannot be done.
  virtual void start(JobControl& /*control*/) {}
  /// An order with the job's key has come again.
  virtual void resubmit(JobControl& /*control*/, const Job& /*job*/) {}
  /// Of a job that has failed: why its results are of no use, so that an order for it must start afresh.
  [[nodiscard]] virtual std::optional<std::string> why_unresumable() const { return std::nullopt; }

  /// The job has just become done.
  virtual void finished(JobControl& /*control*/, const Job& /*job*/) {}
  /// The job was done and is running again, so whatever rests on its answer must go.
  virtual void withdrawn(JobControl& /*control*/, const Job& /*job*/) {}
  /// The same has happened to one of its subjobs. The job itself is running.
  virtual void subjob_withdrawn(JobControl& /*control*/, const Job& /*job*/, const Job& /*subjob*/) {}
  /// The job's answer has been contradicted. False if it has already been checked as well as it can be, and
  /// otherwise the job reopens itself and checks it.
  virtual bool doubt(JobControl& /*control*/, const Job& /*job*/, const std::string& /*why*/) {
    return false;
  }
};

}  // namespace primeherd
