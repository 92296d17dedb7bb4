#pragma once

#include "tests/simulation/harness/world.hpp"

namespace primeherd::simulation {

/// What has been computed for a job beyond one result for each task.
struct Rework {
  std::size_t tasks = 0;
  /// The tasks that have more than one result for the whole of them, of any fate.
  std::size_t repeated = 0;
  /// Results from the coordinator's machine: for whole tasks, and for slices.
  std::size_t whole_by_coordinator = 0;
  std::size_t slices = 0;
};

Rework rework_of(const World& world, JobId job);

/// One job on an honest herd, with lost messages and crashes, and one flipped bit: an impossible or a wrong
/// result, on a trusted machine or on the coordinator's own. Throws Violation unless the job ends right
/// without failing, and without being redone whole.
void weather_slip(std::uint64_t seed);

}  // namespace primeherd::simulation
