#pragma once

#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {

/// The least point from which the main sieve is the quicker way to B.
u64 least_point_for_planes(const Parameters& parameters, const Sizes& sizes);

/// The last part of a task's window, for which that way pays and fits the budget. It may be empty.
Range points_for_planes(const Workspace& workspace, Range window);

/// The time for each number of that way, near a point.
double plane_seconds(const Parameters& parameters, double point, u64 memory_bytes);

/// Adds to the slices the part of B whose points are in `points`, and to `sums.state_at_end` the primes
/// there. That state is π just below them.
void add_b_from_planes(Workspace& workspace, const std::vector<Range>& slices, Range points, Sums& sums);

}  // namespace primeherd::combinatorial
