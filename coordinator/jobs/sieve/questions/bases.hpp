#pragma once
// Chooses the way to a value of π: a checkpoint, a sieve from one, or a combinatorial count.

#include "coordinator/jobs/sieve/question.hpp"
#include "coordinator/runner/question.hpp"

namespace primeherd {

struct PiRoute {
  /// The checkpoint to sieve from, or nothing if π is to be counted combinatorially.
  std::optional<Checkpoint> base;
  /// The count replaces a sieve that would have left a job and a checkpoint, so it must too, however short.
  bool needs_job = false;
};

/// It follows the options, and says what it chose. `has_audit` is false for a job whose sieving is neither
/// audited nor reused, so that it has no advantage over a count.
PiRoute route_to_pi(Context& context, u128 target, Computer computer, bool has_audit = true);

/// For π(H) by that route.
Plan pi_plan(Context& context, u128 target, const PiRoute& route);

/// π(A), or nothing if that would cost far more than the table.
std::optional<Checkpoint> base_for_table(Context& context, const SieveQuestion& table, Computer computer);

/// Counts π(x) on this machine, and stores the value.
Checkpoint compute_checkpoint(Context& context, u128 x);

}  // namespace primeherd
