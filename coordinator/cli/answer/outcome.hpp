#pragma once

#include "coordinator/rules/findings.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// All that is known about a question once its range is counted.
struct Outcome {
  Question question;
  /// Nothing if it was too short for the queue.
  std::optional<JobId> job;
  Interval range;
  Tally total;
  std::optional<Footing> footing;
  view::Checking checked;
  /// What the user should know besides, a line each.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  /// The bare integer. Throws if it is π, and the checkpoint under it has gone.
  [[nodiscard]] u128 value() const;
};

/// Of a job that is done.
Outcome outcome_of(const Records& records, const Job& job);

/// "Checked: …", in one line.
std::string summary_of(const Outcome& outcome);

/// On standard error: the notes, the warnings, and how it was checked.
void explain(const Outcome& outcome);

/// What --json prints for it.
view::Answer view_of(const Outcome& outcome);

}  // namespace primeherd
