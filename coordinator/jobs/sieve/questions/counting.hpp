#pragma once
// π(x) by the combinatorial method, as the commands ask for it.

#include "coordinator/runner/plan.hpp"

namespace primeherd {

/// Throws InputError, with the --memory that it would take, unless π(x) can be counted within this one.
void require_memory_for_count(const Context& context, u128 x);

/// It follows --memory and --double-check. As a job, the count resumes and leaves a checkpoint. At once, it
/// leaves the state alone unless a checkpoint is stored at x. Either way its report has π(x) as its
/// `checkpoint`.
Plan count_plan(const Context& context, u128 x, Plan::Queue queue = Plan::Queue::if_long);

}  // namespace primeherd
