#pragma once
// How the work behind a computed or a derived checkpoint was checked. It is kept as tags at the end of the
// checkpoint's `source`, as in "combinatorially [once double-checked]", and so goes wherever that goes.

#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {

struct ValueChecks {
  /// Every task was computed twice.
  bool is_replicated = false;
  /// A second count, with other parameters, gave the same.
  bool is_double_checked = false;
  /// And no machine's word alone stands for work in both counts.
  bool are_runs_apart = false;
  /// The whole sieve agrees with independent values of π.
  bool is_audited = false;
  /// The count took the place of an equal value that was added or imported.
  bool matches_claim = false;

  /// Adds the checks of another count that gave the same value.
  ValueChecks& operator|=(const ValueChecks& other);
};

/// "once" or "twice", and those of "double-checked", "runs-apart", "audited" and "matches-claim" that hold.
std::vector<std::string> tags_of(const ValueChecks& checks);

/// The `source` of a value from our own combinatorial count, and that of one from a sieve.
std::string counted_source(const ValueChecks& checks);
std::string sieved_source(const ValueChecks& checks);
/// The checkpoint's `source`, less its tags.
std::string bare_source(const Checkpoint& checkpoint);

/// Nothing for a value from outside, or for one that was stored by a release that kept no tags.
std::optional<ValueChecks> checks_of(const Checkpoint& checkpoint);

/// "counted once", "sieved twice and audited". Empty where `checks_of` gives nothing.
std::string checks_in_words(const Checkpoint& checkpoint);

/// A sentence for an answer that is given from the checkpoint: how it was checked, and how the value was that
/// it was sieved from. Empty for π(0).
std::string ancestry_in_words(const Checkpoints& known, const Checkpoint& checkpoint);

}  // namespace primeherd
