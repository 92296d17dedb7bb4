#pragma once
// How far a job is, how long it will take, and what holds it up. These only read.

#include "coordinator/scheduler/core.hpp"

namespace primeherd {

struct LaneProgress {
  /// From 0 to 1, by the weights of the lane's kind of task.
  double fraction = 0;
  /// Of the first computation of what is left, and of the whole lane.
  Seconds cost_left{};
  Seconds cost{};
  /// Its part of the cost of all lanes.
  double share = 0;
};

std::vector<LaneProgress> progress_of(const Core& core, const LiveJob& job);

/// The lanes' fractions, weighted by their costs.
double fraction_of(const std::vector<LaneProgress>& lanes);

/// The repeats that no connected volunteer may do fall to the referee.
struct RefereeLoad {
  /// What it needs for those that wait now, and for those to be expected from the work that is left.
  Seconds waiting{};
  Seconds expected{};
};

/// Nothing if no referee is there.
std::optional<RefereeLoad> referee_load(const Core& core, const LiveJob& job, Seconds cost_left);

/// In reference cores, of all who are there and may work on the job, if one is given.
double speed_of_volunteers(const Core& core, const LiveJob* job);

/// Whether a referee is there that computes the job itself, so that it needs no volunteer.
bool is_left_to_referee(const Core& core, const LiveJob& job);

/// Work that none of the workers who are there and may do it is able to do.
struct Misfit {
  LaneIndex lane = 0;
  /// The memory that it needs; 0 if the trouble is that nobody knows its kind of task.
  std::uint64_t memory_bytes = 0;
  /// Only a local worker may do it.
  bool is_for_referee = false;
};

/// Nothing if all can be done, or if there is no worker to speak of.
std::optional<Misfit> misfit_of(const Core& core, const LiveJob& job);

}  // namespace primeherd
