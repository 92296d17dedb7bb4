#pragma once
// The one path from a plan to its answer.

#include "coordinator/runner/plan.hpp"

namespace primeherd {

/// Whether `run` will compute it at once, and so leave no job unless a checkpoint contradicts it.
bool skips_queue(const Context& context, const Plan& plan);

/// Computes it on this machine, and gives its lines to the audience on the way. What does not skip the queue
/// is a job, so that asking again resumes it. It goes on with an unfinished job for the same work, and helps
/// with one that the herd has.
Outcome run(Context& context, const Plan& plan);

/// Queues it for the herd, with --verify. An unfinished local job for the same work is handed over instead.
/// The name and the priority are as in an Order.
JobId submit(Context& context, const Plan& plan, const std::string& name, std::uint32_t priority);

/// Tells the audience the notes, the warnings, and how the answer was checked.
void explain(const Context& context, const Outcome& outcome);

/// On the calling thread. Throws if the output cannot be right.
OutputPtr compute_checked(const Work& work, Kernels& kernels);

}  // namespace primeherd
