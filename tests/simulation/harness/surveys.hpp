#pragma once
// Tuplet and gap jobs in a simulation: their orders, their true outputs from the table of primes, and lies.

#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd::simulation {

Order tuplet_order(const TupletQuery& query, Interval range, u128 task_size = 0,
                   Verify verify = Verify::automatic);
Order gap_order(Interval range, std::optional<std::uint32_t> least_size, u128 task_size = 0,
                Verify verify = Verify::automatic);

inline bool is_survey(const Order& order) {
  return order.kind == TupletJob::kName || order.kind == GapJob::kName;
}

/// These two give null for any other kind of task.
OutputPtr true_survey_output(const Work& work);
/// So many tuplets or primes too many. It passes the checks at receipt unless the task has a list.
OutputPtr survey_with_error(const Output& output, unsigned error);

/// The number of tuplets; a gap job has no answer in one number.
std::optional<u128> true_survey_answer(const Order& order);

}  // namespace primeherd::simulation
