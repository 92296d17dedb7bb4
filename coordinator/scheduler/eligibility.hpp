#pragma once
// Which workers may do which work at all, whatever else is waiting.

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// Whether the worker may compute any task of the job.
bool serves(const Core& core, const Presence& worker, const LiveJob& job);

/// Whether a referee with this many threads computes the job's first results itself. `cost` is of a whole
/// lane.
bool suits_referee(const JobKind& job, unsigned threads, const std::function<Seconds(const Work&)>& cost);

/// Whether a worker that serves the job may give its tasks their first result, and not only repeat them.
bool may_start(const Core& core, const Presence& worker, const LiveJob& job);

/// Whether the worker knows the lane's kind of task, and has the memory for the least task at the position.
bool is_able(const Presence& worker, const LiveJob& job, LaneIndex lane, u128 position);

/// Whether the worker is at a task or asking for one, and so neither gone nor stuck.
bool is_available(const Core& core, const Presence& worker);

/// Whether a worker that could do the task leaves it to others for now.
bool leaves_to_others(const Core& core, const Presence& worker, const LiveJob& job, const OpenTask& task);

/// Whether a connected volunteer could give the task what it needs, so that the referee need not.
bool has_volunteer_for(const Core& core, const LiveJob& job, const OpenTask& task);

}  // namespace primeherd
