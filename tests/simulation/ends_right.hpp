#pragma once

#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::simulation {

/// Runs the world to its end, where the job must have the true answer and nobody honest may be blamed.
inline void check_ends_right(World& world, JobId job, Seconds limit = Seconds{1e5}) {
  world.finish(limit);
  CHECK(answer_of(world, job) == true_answer(world.job(job)));
  CHECK(is_all_right(world, job));
  CHECK_FALSE(blames_the_innocent(world));
}

}  // namespace primeherd::simulation
