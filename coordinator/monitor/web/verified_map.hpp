#pragma once

#include "coordinator/checkpoints/records.hpp"

namespace primeherd {

/// The job's map, with each settled part marked as verified or as only reported, by a task within it. It
/// reads a few hundred tasks, however many there are.
std::string with_verification(const CheckpointRecords& records, const Job& job, std::string map);

}  // namespace primeherd
