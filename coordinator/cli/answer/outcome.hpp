#pragma once

#include "coordinator/jobs/sieve/findings.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// All that is known about a question once it is answered.
struct Outcome {
  JobReport report;
  /// Only if the answer was sieved.
  std::optional<SieveAnswer> sieved;
  /// Nothing if it was too short for the queue.
  std::optional<JobId> job;

  /// The bare integer. Throws if there is none, as when the checkpoint under it has gone.
  [[nodiscard]] u128 value() const;
};

/// Of a job that is done.
Outcome outcome_of(const CheckpointRecords& records, const Job& job);

/// On standard error: the notes, the warnings, and how it was checked.
void explain(const Outcome& outcome);

/// What --json prints for it.
view::Answer view_of(const Outcome& outcome);

}  // namespace primeherd
