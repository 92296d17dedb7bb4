#pragma once
// How long a run will take, and telling the user beforehand.

#include "coordinator/runner/context.hpp"

namespace primeherd {

/// A run that takes longer than this states its estimate first.
inline constexpr Seconds kLongRun{600};

/// For what the order has left to do, on this machine. A long estimate is corrected by timing a small sample
/// of the work, which takes a second or two.
Seconds time_left_here(Context& context, const Order& order);

/// Says so if a run on this machine is long, with the cheaper way if `otherwise` is one. That way's time
/// comes from the model alone, so it gets the correction that took this way from `modelled` to `time`.
void announce_if_long(const Context& context, Seconds time, const std::string& otherwise = "",
                      Seconds modelled = Planner::kNever, Seconds modelled_otherwise = Planner::kNever);

/// Says so if a queued job is long for the workers that are connected now.
void announce_for_herd(Context& context, JobId id);

}  // namespace primeherd
