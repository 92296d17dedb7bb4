#pragma once

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Queues the job for the herd, with --verify, and prints its id. The order needs only its kind and details.
void submit_to_herd(Context& context, Order order);

}  // namespace primeherd
