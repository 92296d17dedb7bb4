#pragma once

#include "coordinator/cli/answer.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/jobs/replay.hpp"
#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

/// What is quicker than this is computed at once, and leaves no job.
inline constexpr Seconds kLongestOutsideQueue{1};

/// Sieves the question on this machine, and prints a table's rows on the way. Anything longer than a second
/// goes through the queue, so that asking again resumes it. `base` is π at one end of the range.
Outcome run_here(Context& context, const Question& question, const std::optional<Checkpoint>& base);

bool skips_queue(Context& context, const Question& question, const std::optional<Checkpoint>& base);

/// Computes the job on this machine, through the queue. It resumes an unfinished job for the same work, and
/// helps with one that the herd has.
Outcome run_job_here(Context& context, const Order& order, std::optional<TableFormat> format = std::nullopt);

/// Computes the lanes with no job, and prints the lines on the way.
Outcome run_at_once(const Context& context, Replay& replay, std::optional<TableFormat> format = std::nullopt);

/// On the calling thread. Throws if the output cannot be right.
OutputPtr compute_at_once(const Work& work, Kernels& kernels);

}  // namespace primeherd
