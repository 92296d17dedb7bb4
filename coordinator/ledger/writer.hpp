#pragma once

#include <functional>

#include "coordinator/checkpoints/records.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {

/// Writes the ledger of a job that is done, piece by piece. The records must not change meanwhile. Memory
/// grows with the machines, but not with the tasks.
void write_ledger(const CheckpointRecords& records, const Job& job, const Identity& identity,
                  const std::function<void(std::string_view)>& sink);

}  // namespace primeherd
