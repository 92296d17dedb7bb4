#pragma once
// Changes to the checkpoints, and what follows from each for those derived from it.

#include <span>

#include "coordinator/rules/herd.hpp"

namespace primeherd {

struct OfferedValue {
  u128 x = 0;
  u128 pi = 0;
  /// In the file that it came from, or 0.
  std::size_t line = 0;
};

/// Stores the values, which ascend, with the origin, source and base of `pattern`. Returns how many were new.
/// Throws InputError, before storing any, if one contradicts a known checkpoint.
std::size_t add_checkpoints(Herd& herd, std::span<const OfferedValue> values, const Checkpoint& pattern);

/// Returns how many went, those derived from it included. Throws InputError if it is built in or unknown.
std::size_t remove_checkpoint(Herd& herd, u128 x);

void confirm_checkpoint(Herd& herd, Checkpoint checkpoint);
/// Marks it as wrong, and withdraws what was derived from it.
void dispute_checkpoint(Herd& herd, Checkpoint checkpoint, std::optional<JobId> job, const std::string& why);
/// The same where libprimecount gave `pi` instead. The job that derived it is audited again, against that.
void overrule_checkpoint(Herd& herd, const Checkpoint& checkpoint, std::optional<JobId> job, u128 pi);

/// Leaves checkpoints at the ends of a finished job, if its work was checked well enough.
void derive_checkpoints(Herd& herd, const Job& job);
void withdraw_checkpoints_of(Herd& herd, const Job& job);

}  // namespace primeherd
