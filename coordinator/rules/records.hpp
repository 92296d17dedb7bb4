#pragma once

#include <vector>

#include "coordinator/rules/model.hpp"

namespace primeherd {

/// The rules' view of storage. Reads see earlier writes, but nothing is durable until the caller of the rules
/// commits. If a write or the commit throws, the `Herd` is ahead of the disk and must be built anew.
class Records {
 public:
  virtual ~Records() = default;

  // Each `put` adds the row, or replaces the one with its key.
  virtual void put(const Volunteer& volunteer) = 0;
  virtual void put(const Machine& machine) = 0;
  virtual void put(const Job& job) = 0;
  virtual void put(const Task& task) = 0;
  virtual void put(const Lease& lease) = 0;
  virtual void put(const Probe& probe) = 0;
  virtual void put(const Checkpoint& checkpoint) = 0;
  virtual void add(const Result& result) = 0;
  /// Only the newest events are kept.
  virtual void add(const Event& event) = 0;
  virtual void set_fate(const Result& result) = 0;
  virtual void remove(const Lease& lease) = 0;
  virtual void remove_checkpoint(u128 x) = 0;

  // These are in the order of their keys.
  [[nodiscard]] virtual std::vector<Volunteer> volunteers() const = 0;
  [[nodiscard]] virtual std::vector<Machine> machines() const = 0;
  [[nodiscard]] virtual std::vector<Job> jobs() const = 0;
  [[nodiscard]] virtual std::vector<Task> open_tasks() const = 0;
  [[nodiscard]] virtual std::vector<Lease> leases() const = 0;
  [[nodiscard]] virtual std::vector<Probe> pending_probes() const = 0;

  [[nodiscard]] virtual std::optional<Job> job(JobId id) const = 0;
  /// The first task that begins at or after the position.
  [[nodiscard]] virtual std::optional<Task> task_from(JobId job, u128 position) const = 0;
  /// Of every fate, oldest first.
  [[nodiscard]] virtual std::vector<Result> results(TaskKey task) const = 0;
  /// The tasks with a live result by the volunteer, or by just that machine of it.
  [[nodiscard]] virtual std::vector<TaskKey> tasks_by(VolunteerId volunteer,
                                                      std::optional<MachineId> machine) const = 0;
  /// The first finished probe at or after the position.
  [[nodiscard]] virtual std::optional<Probe> probe_from(JobId job, u128 position) const = 0;

  /// Stored checkpoints only, of any standing, ascending from x.
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_from(u128 x, std::size_t limit) const = 0;
  /// The nearest that is not disputed.
  [[nodiscard]] virtual std::optional<Checkpoint> checkpoint_at_or_below(u128 x) const = 0;
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_based_on(u128 x) const = 0;
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_derived_by(JobId job) const = 0;

  /// Newest first; of one job and of the herd as a whole, or all.
  [[nodiscard]] virtual std::vector<Event> events(std::optional<JobId> job, std::size_t limit) const = 0;
};

}  // namespace primeherd
