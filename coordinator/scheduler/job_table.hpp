#pragma once

#include <bitset>
#include <map>
#include <set>

#include "coordinator/scheduler/job_fault.hpp"
#include "coordinator/scheduler/job_kind.hpp"
#include "coordinator/scheduler/pace.hpp"

namespace primeherd {

/// A search for a wrong task, while it is under way. See FaultSearch.
struct SearchProgress {
  std::string why;
  /// What the tasks are being raised to, and how many have been.
  Demand demand = Demand::other_machine;
  std::uint64_t tasks = 0;
  /// The job's, when it began.
  std::uint32_t revision = 0;
};

/// Who works on which of a job's two runs. See two_runs.hpp.
struct RunStaff {
  /// For each machine, the runs in which it has been given a first computation.
  std::map<MachineId, std::bitset<2>> runs;
  /// For each run: when it was last seen to have machines of its own, and since when it has had none.
  std::array<std::optional<Seconds>, 2> staffed_at;
  std::array<std::optional<Seconds>, 2> vacant_since;
};

/// What it has beyond a Job is not stored, and starts afresh when it is loaded.
struct LiveJob : Job {
  /// What its tasks mean. `details` is as of the job's latest `store`.
  std::unique_ptr<JobKind> meaning;
  Pace pace;
  /// Of a job that is over and that this version cannot read. It can only be listed, renamed and deleted: its
  /// kind is a stand-in, whose lanes have no kind of task.
  std::optional<std::string> why_unreadable;
  std::optional<SearchProgress> search;
  std::optional<RunStaff> run_staff;
  /// Its results are lists or tables, which can fill a disk.
  bool has_large_results = false;
  /// It has just been resumed after failing, and the redos since then have passed it by.
  bool has_missed_redos = false;

  [[nodiscard]] Work work(LaneIndex lane, Interval interval) const {
    return {interval, meaning->lanes()[lane].work.kind};
  }
  [[nodiscard]] Work work(const Task& task) const { return work(task.lane, task.interval); }
  [[nodiscard]] std::string describe(const Task& task) const {
    return on_behalf_of(*this, [&] { return to_string(work(task)); });
  }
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
  /// Loads the unfinished jobs, and throws JobFault for one that cannot be read. The records outlive it.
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
  /// Without subjobs.
  const std::set<JobId>& failed();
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
  /// Read when it is first needed.
  std::optional<std::set<JobId>> failed_;
  std::set<JobId> changed_;
  /// Those that have ended or were loaded during this batch.
  std::set<JobId> passing_;
};

}  // namespace primeherd
