#pragma once
// The stored checkpoints, as a command deals with them when it has no job to do that.

#include "coordinator/jobs/report.hpp"
#include "coordinator/runner/context.hpp"

namespace primeherd {

/// Stores one value. Returns whether it was new.
bool store_checkpoint(Context& context, const Checkpoint& checkpoint);

/// Compares a count with the checkpoint at its x, if there is one, which then has the count's checks too.
/// False if they differ; the caller then counts again, as a job.
bool compare_count(Context& context, const Checkpoint& counted);

/// Whether the checkpoint is still in use, with that value.
bool still_stands(Context& context, const Checkpoint& checkpoint);

/// For an answer that was sieved at once: adds to its summary how the checkpoint under it was checked.
void add_checks_of_start(Context& context, JobReport& report);

}  // namespace primeherd
