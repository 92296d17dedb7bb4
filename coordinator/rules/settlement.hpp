#pragma once
// How a task comes to be settled, and to be open again.

#include "coordinator/rules/herd.hpp"

namespace primeherd {

/// Cuts a task at the frontier. The caller stores it.
OpenTask& add_task(Herd& herd, LiveJob& job, Interval interval);

/// Brings a stored task into `job.open`, with its live results.
OpenTask& load_task(Herd& herd, LiveJob& job, const Task& stored);

/// Stores the result, and keeps it with the task.
void attach_result(Herd& herd, OpenTask& task, Result result);

/// Takes a settled task out of the job's sums, and the job back to work if it was done. Its results stay.
OpenTask& reopen_task(Herd& herd, LiveJob& job, const Task& settled);

/// After any change to a task's results or demand: settles it, which ends `task`, or requeues it. Returns
/// the results that turned out wrong; the caller passes them to `convict`.
[[nodiscard]] std::vector<Result> evaluate(Herd& herd, LiveJob& job, OpenTask& task);

/// Moves `settled_end` over at most `limit` tasks. True if there may be more.
bool advance_settled_end(Herd& herd, LiveJob& job, std::size_t limit);

}  // namespace primeherd
