#pragma once

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Where π should be found on the way to the Nth prime: near it, and at a checkpoint if one is near enough.
u128 guess_nth(Context& context, u128 rank);

/// The kind and the details of the job, which starts from the checkpoint, or else from a count.
Order nth_order(const Context& context, u128 rank, const std::optional<Checkpoint>& base);

}  // namespace primeherd
