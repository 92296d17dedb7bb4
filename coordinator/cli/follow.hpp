#pragma once

#include "coordinator/cli/answer/outcome.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/server/client/house_worker.hpp"

namespace primeherd {

/// Shows the job's progress until it is done, and prints a table's rows on the way. Throws if it fails or is
/// cancelled, and Interrupted on Ctrl-C. `worker` is this process's worker on it, if there is one.
Outcome follow_job(Context& context, JobId id, TableFormat format, HouseWorker* worker);

/// The explanation on standard error, then the answer. A table's rows are out already.
void print_outcome(const Context& context, const Outcome& outcome);

}  // namespace primeherd
