#pragma once

#include <span>

#include "coordinator/checkpoints/checkpoints.hpp"
#include "coordinator/scheduler/job_kind.hpp"

namespace primeherd {

struct OfferedValue {
  u128 x = 0;
  u128 pi = 0;
  /// In the file that it came from, or 0.
  std::size_t line = 0;
};

/// How the jobs that use checkpoints hear of changes to them.
struct CheckpointListener {
  /// A job or a count has given π(x), which may have been missing for a while.
  std::function<void(JobControl&, u128 x)> added;
  /// The count behind a solid π(x) is being checked again, so audits against it prove nothing.
  std::function<void(JobControl&, u128 x)> doubted;
};

/// Changes to the checkpoints, and what follows from each for the checkpoints and jobs that they came from or
/// that came from them. It holds no state of its own.
class Provenance {
 public:
  /// The references outlive it.
  Provenance(CheckpointRecords& records, JobControl& control, const CheckpointListener& listener)
      : records_(records), control_(control), listener_(listener) {}

  /// Stores the values, which ascend, with the origin, source and base of `pattern`. Returns how many were
  /// new. Throws InputError, before storing any, if one contradicts a known checkpoint.
  std::size_t add(std::span<const OfferedValue> values, const Checkpoint& pattern);
  /// Returns how many went, those derived from it included. Throws InputError if it is built in or unknown.
  std::size_t remove(u128 x);

  /// Stores what a job or a count has found, unless an equal value with as good a source is there. The caller
  /// has had any other value overruled. Of two equal counts, the one that stays gets the checks of both.
  void record(Checkpoint found);
  /// Removes the job's checkpoints, and all that were derived from them.
  void withdraw_those_of(JobId job);
  void doubt_audits_against(u128 x) { listener_.doubted(control_, x); }

  /// Confirms a claimed checkpoint, and all that were derived from it.
  void confirm(Checkpoint checkpoint);
  /// Marks a claim as wrong, and withdraws what was derived from it.
  void dispute(Checkpoint claim, std::optional<JobId> finder, const std::string& why);
  /// When a value is contradicted, so is all that it came from. This has the jobs behind it check their work
  /// again, which withdraws it. False if they all have done so before, or if there are none.
  bool recheck_sources(const Checkpoint& checkpoint, const std::string& why);
  /// The claim that the checkpoint is, or was derived from, if any.
  [[nodiscard]] std::optional<Checkpoint> claim_behind(const Checkpoint& checkpoint) const;
  /// A combinatorial count gave `pi` instead: rechecks its sources, or else disputes the claim behind it.
  /// False if it stands, because nothing that it rests on can be doubted.
  bool overrule(const Checkpoint& checkpoint, std::optional<JobId> finder, u128 pi);

 private:
  [[nodiscard]] Checkpoints known() const { return Checkpoints(&records_); }
  std::size_t add_computed(const OfferedValue& value, const Checkpoint& pattern);
  std::size_t withdraw(const Checkpoint& checkpoint);
  std::size_t withdraw_descendants(u128 x);

  CheckpointRecords& records_;
  JobControl& control_;
  const CheckpointListener& listener_;
};

}  // namespace primeherd
