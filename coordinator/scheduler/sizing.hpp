#pragma once

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

/// A worker that asks for a task, and how long it may still run.
struct Asker {
  const Presence& worker;
  std::optional<Seconds> time_left;
};

/// Whether the task is within the worker's memory and its time limit.
bool fits(const Core& core, const Work& work, const Asker& asker);

/// The share of the worker's time on the task that is likely to be wasted. It can be above 1.
double waste_of(const Core& core, const Work& work, const Presence& worker);

/// If the task has a long start-up and does not suit the worker: how, in words that follow "its task".
std::optional<std::string> why_unsuited(const Core& core, const LiveJob& job, const OpenTask& task,
                                        const Presence& worker);

/// Whether the task is no longer than its start-up calls for.
bool is_short_enough(const Core& core, const Work& work, const Presence& worker);

/// Whether the task might outlast the time limit of a worker whose speed at such tasks is still a guess. The
/// worker would lose all its time, so it should start with a shorter task, whatever its job's task size.
bool is_a_gamble(const Core& core, const Work& work, const Asker& asker);

/// Where a task for this worker should end that starts at the beginning of `room` and lies within it.
/// Nothing if no task there fits the worker.
std::optional<u128> task_end(const Core& core, const LiveJob& job, const Work& room, const Asker& asker);

}  // namespace primeherd
