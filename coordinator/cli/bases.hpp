#pragma once
// Chooses the way to a value of π: a checkpoint, a sieve from one, or a combinatorial count.

#include "coordinator/cli/answer.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

/// Who will do the work. A command that only queues it does not compute for long itself.
enum class Computer {
  this_machine,
  herd,
  /// For a job whose sieving is neither audited nor reused, so that it has no advantage over a count.
  herd_without_audit,
};

struct PiPlan {
  /// The checkpoint to sieve from, or nothing if π is to be counted combinatorially.
  std::optional<Checkpoint> base;
  /// The count replaces a sieve that would have left a job and a checkpoint, so it must too, however short.
  bool needs_job = false;
};

/// It follows the options, and says what it chose.
PiPlan plan_pi(Context& context, u128 target, Computer computer);

/// By the way that `plan_pi` chooses.
Outcome pi_here(Context& context, u128 target);

/// π(A), or nothing if that would cost far more than the table.
std::optional<Checkpoint> base_for_table(Context& context, const Question& table, Computer computer);

/// Counts π(x) on this machine, and stores the value.
Checkpoint compute_checkpoint(Context& context, u128 x);

/// Stores one value. Returns whether it was new.
bool store_checkpoint(Context& context, const Checkpoint& checkpoint);

}  // namespace primeherd
