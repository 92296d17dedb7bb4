#pragma once

#include <stdexcept>

#include "coordinator/scheduler/scheduler.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd::simulation {

/// The coordinator has broken a promise.
class Violation : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void insist(bool promise, const char* otherwise) {
  if (!promise) throw Violation(otherwise);
}

/// A real Store in memory, with a copy of the rows that decide an answer: reading them all back after every
/// step would take most of a simulation's time.
class Books final : public CheckpointRecords {
 public:
  struct TaskEntry {
    Task task;
    /// Without their evidence.
    std::vector<Result> results;
  };
  struct JobEntry {
    Job job;
    std::map<TaskKey, TaskEntry> tasks;
    std::set<LeaseId> leases_reported;
  };

  void commit() { store_->commit(); }
  /// Drops what is not committed, and takes the copy from the store again.
  void roll_back();

  /// Throws Violation unless, in each job that was written to since the last call, the tasks tile the lanes,
  /// every sum counts each settled task once, and the scheduler's memory agrees with the rows.
  void check(const Scheduler& scheduler);

  [[nodiscard]] const JobEntry& entry(JobId id) const { return copy_.at(id); }
  [[nodiscard]] const std::map<JobId, JobEntry>& entries() const { return copy_; }
  [[nodiscard]] bool holds(JobId id, LeaseId lease) const {
    return copy_.contains(id) &&
           (entry(id).job.state == Job::State::deleted || entry(id).leases_reported.contains(lease));
  }
  /// Rises with every write.
  [[nodiscard]] std::uint64_t writes() const { return writes_; }
  /// The reads and the writes so far, which stand for the time that the coordinator has taken.
  [[nodiscard]] std::uint64_t queries() const { return reads_ + writes_; }

  void put(const Job& job) override;
  void put(const Task& task) override;
  void add(const Result& result) override;
  void set_fate(const Result& result) override;

  void put(const Volunteer& volunteer) override { written().put(volunteer); }
  void put(const Machine& machine) override { written().put(machine); }
  void put(const Lease& lease) override { written().put(lease); }
  void put(const Redo& redo) override { written().put(redo); }
  void put(const AuditPoint& point) override { written().put(point); }
  void remove_point(JobId id, u128 at) override { written().remove_point(id, at); }
  void put(const Checkpoint& checkpoint) override { written().put(checkpoint); }
  void add(const Event& event) override { written().add(event); }
  void note_sources(JobId id) override { written().note_sources(id); }
  bool remove_tasks(JobId id, std::size_t limit) override { return written().remove_tasks(id, limit); }
  std::optional<JobId> job_with_name(const std::string& name) const override {
    return read().job_with_name(name);
  }
  std::vector<JobId> deleted_jobs_by(const Redo& redo) const override { return read().deleted_jobs_by(redo); }
  void remove(const Lease& lease) override { written().remove(lease); }
  void remove_checkpoint(u128 x) override { written().remove_checkpoint(x); }

  std::vector<Volunteer> volunteers() const override { return read().volunteers(); }
  std::vector<Machine> machines() const override { return read().machines(); }
  std::vector<Lease> leases() const override { return read().leases(); }
  std::vector<Redo> redos() const override { return read().redos(); }
  std::optional<Job> job(JobId id) const override { return read().job(id); }
  std::optional<JobId> job_with_key(const std::string& key) const override {
    return read().job_with_key(key);
  }
  std::optional<JobId> last_job_below(JobId limit) const override { return read().last_job_below(limit); }
  std::vector<JobId> unfinished_jobs() const override { return read().unfinished_jobs(); }
  std::vector<JobId> failed_jobs() const override { return read().failed_jobs(); }
  std::vector<JobId> ended_jobs(std::size_t limit) const override { return read().ended_jobs(limit); }
  std::vector<JobId> subjobs(JobId parent) const override { return read().subjobs(parent); }
  std::vector<JobSpan> jobs_touching(const std::string& kind, Interval interval) const override {
    return read().jobs_touching(kind, interval);
  }
  std::optional<Task> task_from(TaskKey key) const override { return read().task_from(key); }
  std::vector<Task> open_tasks_from(TaskKey key, std::size_t limit) const override {
    return read().open_tasks_from(key, limit);
  }
  std::vector<Task> tasks_demanding_less(TaskKey key, u128 end, Demand demand,
                                         std::size_t limit) const override {
    return read().tasks_demanding_less(key, end, demand, limit);
  }
  std::vector<Task> tasks_resting_on(const Redo& redo, JobId id, LaneSpan lanes,
                                     std::size_t limit) const override {
    return read().tasks_resting_on(redo, id, lanes, limit);
  }
  std::vector<Authorship> authorship(JobId id) const override { return read().authorship(id); }
  std::vector<Result> results(TaskKey task) const override { return read().results(task); }
  std::int64_t newest_result() const override { return read().newest_result(); }
  std::vector<AuthoredResult> results_to_redo(const Redo& redo, ResultCursor after,
                                              std::size_t limit) const override {
    return read().results_to_redo(redo, after, limit);
  }
  std::vector<TaskKey> tasks_using(const Result& result) const override { return read().tasks_using(result); }
  std::vector<JobSpan> jobs_sharing_with(JobId id) const override { return read().jobs_sharing_with(id); }
  std::vector<Event> events(std::optional<JobId> id, std::size_t limit) const override {
    return read().events(id, limit);
  }
  std::vector<Checkpoint> checkpoints_from(u128 x, std::size_t limit) const override {
    return read().checkpoints_from(x, limit);
  }
  std::optional<Checkpoint> checkpoint_at_or_below(u128 x) const override {
    return read().checkpoint_at_or_below(x);
  }
  std::vector<Checkpoint> checkpoints_based_on(u128 x) const override {
    return read().checkpoints_based_on(x);
  }
  std::vector<Checkpoint> checkpoints_of(JobId id) const override { return read().checkpoints_of(id); }
  bool is_all_trusted(JobId id) const override { return read().is_all_trusted(id); }
  std::optional<AuditPoint> point_from(JobId id, u128 at) const override { return read().point_from(id, at); }

 private:
  Store& written() {
    ++writes_;
    return *store_;
  }
  const Store& read() const {
    ++reads_;
    return *store_;
  }
  JobEntry& touched(JobId id);

  std::unique_ptr<Store> store_ = Store::open_to_write(":memory:");
  std::map<JobId, JobEntry> copy_;
  std::set<JobId> unchecked_;
  std::uint64_t writes_ = 0;
  mutable std::uint64_t reads_ = 0;
};

}  // namespace primeherd::simulation
