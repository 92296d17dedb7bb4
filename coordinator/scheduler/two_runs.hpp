#pragma once
// A job with a second run checks itself only if no machine can make the same mistake in both. So a machine
// whose results are believed unrepeated stays with one run, for as long as the other has machines of its own.

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

inline LaneSpan all_lanes(const Job& job) { return {0, static_cast<LaneIndex>(job.lanes.size())}; }

/// The lanes of each run: one span, or two.
std::vector<LaneSpan> runs_of(const LiveJob& job);

/// The lanes in which the worker may give tasks their first result for now. Anyone may repeat any task.
LaneSpan lanes_to_start(const Core& core, const Presence& worker, LiveJob& job);

/// The worker has been given the task.
void note_run(const Presence& worker, LiveJob& job, const OpenTask& task);

}  // namespace primeherd
