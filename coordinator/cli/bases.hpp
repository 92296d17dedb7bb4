#pragma once
// Finds, or makes, the checkpoint that a question starts from.

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Who will do the sieving. A command that only queues it does not compute for long itself.
enum class Siever { this_machine, herd };

/// Follows --from and --anchor, and says which checkpoint it chose and if the run will be long.
Checkpoint base_for_pi(Context& context, u128 target, Siever siever);

/// π(A), or nothing if that would cost far more than the table.
std::optional<Checkpoint> base_for_table(Context& context, const Question& table, Siever siever);

/// Runs libprimecount, with progress, and stores the value.
Checkpoint compute_checkpoint(Context& context, u128 x);

/// Stores one value. Returns whether it was new.
bool store_checkpoint(Context& context, const Checkpoint& checkpoint);

}  // namespace primeherd
