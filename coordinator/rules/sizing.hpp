#pragma once

#include "coordinator/rules/herd.hpp"

namespace primeherd {

/// The next task from the job's frontier, for this worker, ending no later than `limit`.
Interval next_interval(const Herd& herd, const LiveJob& job, const Presence& worker,
                       std::optional<Seconds> time_left, u128 limit);

/// How long the worker would take.
Seconds estimate(const Herd& herd, const Job& job, Interval interval, const Presence& worker);

}  // namespace primeherd
