#pragma once

#include "coordinator/jobs/sieve/question.hpp"
#include "coordinator/runner/question.hpp"

namespace primeherd {

/// `base` is π at one end of the range. The context outlives the plan. It is for the caller to say if the
/// sieve is long.
Plan sieve_plan(Context& context, const SieveQuestion& question,
                const std::optional<Checkpoint>& base = std::nullopt);

/// For `count` and `lambda`, which have no route to choose.
Question::Planning range_planner(SieveQuestion::Kind kind);

}  // namespace primeherd
