#pragma once

#include "common/tasks/work.hpp"

namespace primeherd {

/// How many times longer this machine takes for such work than `Planner::time_of` says. It computes a sample
/// of about half a second, so the figure also reflects whatever else the machine is doing.
double measure_slowness(const Work& work, SieveOptions machine);

}  // namespace primeherd
