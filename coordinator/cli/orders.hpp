#pragma once
// One question is one job, wherever it runs: an order goes on with an unfinished job for the same work.

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Fills in the key and the options of an order that this machine will compute. One that asks for full
/// verification keeps it, whatever --verify says.
Order local_order(const Context& context, Order order);

/// The job that the order would go on with, if any: one with its key, or an unfinished one for the same work.
/// Two submissions stay two jobs.
std::optional<Job> job_to_continue(Context& context, const Order& order);

/// Hands the order to the writer. It first warns if an unfinished job is so like it that the user may expect
/// that to go on, and it says so if the order resumes a paused job.
JobId place_order(Context& context, const Order& order);

}  // namespace primeherd
