#pragma once

#include <map>
#include <set>

#include "coordinator/scheduler/job_kind.hpp"
#include "coordinator/scheduler/pace.hpp"

namespace primeherd {

struct LiveJob : Job {
  /// What its tasks mean. `details` is as of the job's latest `store`.
  std::unique_ptr<JobKind> meaning;
  Pace pace;

  [[nodiscard]] Work work(LaneIndex lane, Interval interval) const {
    return {interval, meaning->lanes()[lane].work.kind};
  }
  [[nodiscard]] Work work(const Task& task) const { return work(task.lane, task.interval); }
  /// The part of the lane that is not yet cut.
  [[nodiscard]] Work uncut(LaneIndex lane) const {
    return work(lane, {lanes[lane].frontier, lanes[lane].range.end});
  }
};

/// The jobs that are in memory: all that are unfinished, and ended ones while a batch uses them.
///
/// Invariants: `running` lists exactly the jobs in that state; a job that differs from its row is marked as
/// changed; a job has a Lane for each lane of its kind.
class JobTable {
 public:
  /// Loads the unfinished jobs. The records outlive it.
  JobTable(Records& records, JobKindFactory make_kind);

  /// Loads it if need be. Throws InputError if there is no such job.
  LiveJob& at(JobId id);
  /// The same, and marks it as changed.
  LiveJob& change(JobId id);
  /// From its row, without keeping it. Throws as `at` does.
  [[nodiscard]] LiveJob read(JobId id) const;
  /// Null unless it is in memory.
  [[nodiscard]] const LiveJob* find(JobId id) const;
  [[nodiscard]] const std::map<JobId, LiveJob>& loaded() const { return jobs_; }
  [[nodiscard]] const std::set<JobId>& running() const { return running_; }
  /// Whether its tasks are handed out: it is running, and so is its parent if it has one.
  [[nodiscard]] bool is_active(const Job& job) const {
    return running_.contains(job.id) && (!job.parent || running_.contains(*job.parent));
  }

  [[nodiscard]] std::unique_ptr<JobKind> make_kind(const Order& order) const { return make_kind_(order); }
  /// Gives it the next id. The new job is running.
  LiveJob& add(const Order& order, std::unique_ptr<JobKind> meaning);
  void set_state(LiveJob& job, Job::State state);
  /// Adds the lanes that its kind has gained. True if there were any.
  static bool add_lanes(LiveJob& job);

  [[nodiscard]] bool has_changes() const { return !changed_.empty(); }
  /// The caller must `store` each of them.
  std::set<JobId> take_changed() { return std::exchange(changed_, {}); }
  void store(LiveJob& job);
  /// Stores the changed jobs, which stay marked, and drops the other ended ones from memory.
  void end_batch();

  void check_invariants() const;

 private:
  Records& records_;
  JobKindFactory make_kind_;
  std::map<JobId, LiveJob> jobs_;
  std::set<JobId> running_;
  std::set<JobId> changed_;
  /// Those that have ended or were loaded during this batch.
  std::set<JobId> passing_;
};

}  // namespace primeherd
