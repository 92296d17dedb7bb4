#pragma once
// Pictures of a job from a few hundred of its tasks, however many it has.

#include "coordinator/checkpoints/records.hpp"
#include "proto/page.pb.h"

namespace primeherd {

/// Along the settled part of the range. The points are exact, and stay where they are as the job goes on.
/// A combinatorial count has none.
view::Curves curves_of(const CheckpointRecords& records, const Job& job);

/// The job's map, with each settled part marked as verified or as only reported, by a task within it.
std::string with_verification(const CheckpointRecords& records, const Job& job, std::string map);

}  // namespace primeherd
