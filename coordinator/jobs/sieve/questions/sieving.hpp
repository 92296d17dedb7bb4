#pragma once

#include "coordinator/jobs/sieve/question.hpp"
#include "coordinator/runner/plan.hpp"

namespace primeherd {

/// `base` is π at one end of the range. The context outlives the plan. It is for the caller to say if the
/// sieve is long.
Plan sieve_plan(Context& context, const SieveQuestion& question,
                const std::optional<Checkpoint>& base = std::nullopt);

/// Says so if a `count` or a `lambda` is long on this machine, with the quicker way if there is one.
void announce_sieve(Context& context, const SieveQuestion& question);

}  // namespace primeherd
