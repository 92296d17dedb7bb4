#pragma once
// What the stored rows say about a sieve job. These only read, so any process may use them.

#include "coordinator/jobs/outcome.hpp"
#include "coordinator/jobs/sieve/state.hpp"

namespace primeherd {

/// π at the beginning of a job's range, and what that rests on.
struct StartValue {
  u128 pi = 0;
  /// Nothing if the value comes from the audit alone.
  std::optional<Checkpoint> base;
  bool is_claimed = false;
};

/// A question whose range has been counted, by a job or without one.
struct SieveAnswer {
  SieveQuestion question;
  Interval range;
  Tally total;
  std::optional<StartValue> start;
  Checks checks;

  /// The bare integer. Nothing for a table, or for `pi` without a start value.
  [[nodiscard]] std::optional<u128> value() const;
  [[nodiscard]] JobReport report() const;
  /// Adds the named values to its report, which the caller may have added to.
  [[nodiscard]] Outcome outcome(JobReport report) const;
};

/// Says that a `pi` job's starting value was removed or disputed, and what to do.
std::string missing_start_in_words(const SieveQuestion& question);

/// A sieve job, with the rows to look the rest up in. It only refers to them.
struct SieveFindings {
  const CheckpointRecords& records;
  const Job& job;
  const SieveState& state;

  [[nodiscard]] const Lane& lane() const { return job.lanes.at(0); }
  [[nodiscard]] Interval range() const { return state.range(); }
  /// Over the tasks below the lane's `settled_end`.
  [[nodiscard]] RunningTotal settled() const { return RunningTotal(lane().prefix); }
  [[nodiscard]] std::optional<Task> task_from(u128 position) const {
    return records.task_from({job.id, 0, position});
  }
  [[nodiscard]] std::optional<Task> task_at(u128 position) const {
    return primeherd::task_at(records, {job.id, 0, position});
  }

  /// Nothing unless the position is a bound of a task, no further than `settled_end`.
  [[nodiscard]] std::optional<RunningTotal> total_at(u128 position) const;
  /// Nothing if the job has no base, or has lost it, and no audit makes up for that.
  [[nodiscard]] std::optional<StartValue> start_value() const;
  /// Of a job that is done: a checkpoint at one end of the range that its start value and its count rule out.
  [[nodiscard]] std::optional<Checkpoint> contradicted() const;
  /// The part of the settled range that the audit has confirmed.
  [[nodiscard]] Interval audited_span() const;
  /// The integers in settled tasks that are neither audited, nor replicated, nor trusted.
  [[nodiscard]] u128 unverified_width() const;
  /// Its `total` is of the whole range only once the job is done.
  [[nodiscard]] SieveAnswer answer() const;
};

}  // namespace primeherd
