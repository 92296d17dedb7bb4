#pragma once
// What the stored rows say about a job. These only read, so any process may call them.

#include "coordinator/rules/records.hpp"

namespace primeherd {

std::optional<Task> task_at(const Records& records, JobId job, u128 position);

/// Nothing unless the position is a bound of a task, no further than `settled_end`.
std::optional<RunningTotal> total_at(const Records& records, const Job& job, u128 position);

/// π at the beginning of a job's range, and what that rests on.
struct Footing {
  u128 pi = 0;
  /// Nothing if the value comes from the audit alone.
  std::optional<Checkpoint> base;
  bool is_claimed = false;
};

/// Nothing if the job has no base, or has lost it, and no audit makes up for that.
std::optional<Footing> footing_of(const Records& records, const Job& job);

/// For a `pi` that has none.
[[noreturn]] void refuse_without_footing(const Question& question);

/// The part of the settled range that the audit has borne out.
Interval audited_span(const Job& job);

/// The integers in settled tasks that are neither audited, nor replicated, nor trusted.
u128 unverified_width(const Records& records, const Job& job);

/// The bare integer that answers the question, given the tally of its whole range and π at the beginning
/// of that. Nothing for a table, or for `pi` without that value.
std::optional<u128> answer_of(const Question& question, Interval range, const Tally& total,
                              std::optional<u128> pi_before);

/// The first live result of a settled task. All its live results agree.
Result accepted_result(const Records& records, const Task& task);

}  // namespace primeherd
