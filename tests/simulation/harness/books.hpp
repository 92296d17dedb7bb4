#pragma once

#include <stdexcept>

#include "coordinator/rules/herd.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd::simulation {

/// The rules have broken a promise.
class Violation : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void insist(bool promise, const char* otherwise) {
  if (!promise) throw Violation(otherwise);
}

/// A real Store in memory, with a copy of the rows that decide an answer: reading them all back after every
/// step would take most of a simulation's time.
class Books final : public Records {
 public:
  struct TaskEntry {
    Task task;
    /// Without their evidence.
    std::vector<Result> results;
  };
  struct JobEntry {
    Job job;
    std::map<u128, TaskEntry> tasks;
  };

  void commit() { store_->commit(); }
  /// Drops what is not committed, and takes the copy from the store again.
  void roll_back();

  /// Throws Violation unless, in each job that was written to since the last call, the tasks tile the range,
  /// every sum counts each settled task once, and the herd's memory agrees with the rows.
  void check(const Herd& herd);

  [[nodiscard]] const JobEntry& entry(JobId id) const { return copy_.at(id); }
  [[nodiscard]] bool holds(TaskKey task, LeaseId lease) const;
  /// Rises with every write.
  [[nodiscard]] std::uint64_t writes() const { return writes_; }

  void put(const Job& job) override;
  void put(const Task& task) override;
  void add(const Result& result) override;
  void set_fate(const Result& result) override;

  void put(const Volunteer& volunteer) override { written().put(volunteer); }
  void put(const Machine& machine) override { written().put(machine); }
  void put(const Lease& lease) override { written().put(lease); }
  void put(const Probe& probe) override { written().put(probe); }
  void put(const Checkpoint& checkpoint) override { written().put(checkpoint); }
  void add(const Event& event) override { written().add(event); }
  void remove(const Lease& lease) override { written().remove(lease); }
  void remove_checkpoint(u128 x) override { written().remove_checkpoint(x); }

  std::vector<Volunteer> volunteers() const override { return store_->volunteers(); }
  std::vector<Machine> machines() const override { return store_->machines(); }
  std::vector<Job> jobs() const override { return store_->jobs(); }
  std::vector<Task> open_tasks() const override { return store_->open_tasks(); }
  std::vector<Lease> leases() const override { return store_->leases(); }
  std::vector<Probe> pending_probes() const override { return store_->pending_probes(); }
  std::optional<Job> job(JobId id) const override { return store_->job(id); }
  std::optional<Task> task_from(JobId id, u128 at) const override { return store_->task_from(id, at); }
  std::vector<Result> results(TaskKey task) const override { return store_->results(task); }
  std::vector<TaskKey> tasks_by(VolunteerId volunteer, std::optional<MachineId> machine) const override {
    return store_->tasks_by(volunteer, machine);
  }
  std::optional<Probe> probe_from(JobId id, u128 at) const override { return store_->probe_from(id, at); }
  std::vector<Checkpoint> checkpoints_from(u128 x, std::size_t limit) const override {
    return store_->checkpoints_from(x, limit);
  }
  std::optional<Checkpoint> checkpoint_at_or_below(u128 x) const override {
    return store_->checkpoint_at_or_below(x);
  }
  std::vector<Checkpoint> checkpoints_based_on(u128 x) const override {
    return store_->checkpoints_based_on(x);
  }
  std::vector<Checkpoint> checkpoints_derived_by(JobId id) const override {
    return store_->checkpoints_derived_by(id);
  }
  std::vector<Event> events(std::optional<JobId> id, std::size_t limit) const override {
    return store_->events(id, limit);
  }

 private:
  Store& written() {
    ++writes_;
    return *store_;
  }
  JobEntry& touched(JobId id);

  std::unique_ptr<Store> store_ = Store::open_to_write(":memory:");
  std::map<JobId, JobEntry> copy_;
  std::set<JobId> unchecked_;
  std::uint64_t writes_ = 0;
};

}  // namespace primeherd::simulation
