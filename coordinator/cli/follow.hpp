#pragma once

#include "coordinator/cli/answer.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/server/client/local_worker.hpp"

namespace primeherd {

/// Shows the job's progress until it is done, and prints its lines on the way, in `format` if one is
/// given. Throws if it fails or is cancelled, Interrupted on Ctrl-C, and TimedOut after --timeout. `worker`
/// is this process's worker on it, if there is one. Otherwise, while no `serve` runs, this process stands in
/// for its referee.
Outcome follow_job(Context& context, JobId id, const Order& asked, std::optional<TableFormat> format,
                   LocalWorker* worker);
/// The same with no worker, and nothing on standard output.
void await_job(Context& context, JobId id);

}  // namespace primeherd
