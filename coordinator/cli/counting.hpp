#pragma once
// π(x) by the combinatorial method, as the commands ask for it.

#include "coordinator/cli/answer.hpp"
#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Throws InputError, with the --memory that it would take, unless π(x) can be counted within this one.
void require_memory_for_count(const Context& context, u128 x);

/// The kind and the details of the job, which follow --memory and --double-check.
Order count_order(const Context& context, u128 x);

/// On this machine, with --double-check if that is given.
Seconds count_time(const Context& context, u128 x);

/// Counts on this machine, as a job, which resumes and leaves a checkpoint.
Outcome count_as_job(Context& context, u128 x);

/// The same, but a count of under a second is made at once, and leaves the state alone unless a checkpoint
/// is stored at x. Either way the report has π(x) as its `checkpoint`.
Outcome count_here(Context& context, u128 x);

}  // namespace primeherd
