#pragma once

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Queues the job for the herd, with --verify, --name and --priority, and prints its id. An unfinished local
/// job for the same work is handed over instead. The order needs only its kind and details.
void submit_to_herd(Context& context, Order order);

/// --name and --priority.
std::vector<Parameter> naming_parameters();
/// What they say; empty and 0 where they are not given.
std::pair<std::string, std::uint32_t> read_naming(const Context& context);

}  // namespace primeherd
