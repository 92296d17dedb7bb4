#pragma once

#include "coordinator/jobs/outcome.hpp"
#include "coordinator/runner/context.hpp"
#include "coordinator/server/client/local_worker.hpp"

namespace primeherd {

/// Tells the audience of the job's progress until it is done, and gives it the job's lines on the way, in
/// `format` if one is given. `asked` is the order that led to the job. Throws if it fails or is cancelled,
/// Interrupted on Ctrl-C, and TimedOut after --timeout. `worker` is this process's worker on it, if there is
/// one. Otherwise, while no `serve` runs, this process stands in for its referee.
Outcome follow_job(Context& context, JobId id, const Order& asked, std::optional<TableFormat> format,
                   LocalWorker* worker);
/// The same with no worker, and no lines.
void await_job(Context& context, JobId id);

}  // namespace primeherd
