#pragma once
// One question is one job, wherever it runs: an order goes on with an unfinished job for the same work.

#include "coordinator/runner/context.hpp"

namespace primeherd {

/// Fills in the key and the options of an order that this machine will compute. One that asks for full
/// verification keeps it, whatever --verify says.
Order local_order(const Context& context, Order order);

/// The job that the order looks set to go on with, if any: one with its key, or an unfinished one for the
/// same work. Two submissions stay two jobs. Another command may come in between, so only the writer decides.
std::optional<Job> job_to_continue(Context& context, const Order& order);

struct PlacedOrder {
  JobId job{};
  bool is_new = false;
};

/// Hands the order to the writer, and says what the user may not expect: that a job like it does not go on,
/// that a stopped one does, or that it will store much.
PlacedOrder place_order(Context& context, const Order& order);

}  // namespace primeherd
