#pragma once

#include "coordinator/scheduler/forecast.hpp"

namespace primeherd {

/// The job's lanes side by side, each as wide as its cost, in the letters that proto/status.proto defines.
std::string map_of(const Core& core, const LiveJob& job, const std::vector<LaneProgress>& lanes);

}  // namespace primeherd
