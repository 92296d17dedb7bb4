#pragma once

#include "coordinator/jobs/report.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// In JSON they are a key and a string, so neither has a quote or a backslash.
struct NamedValue {
  std::string name;
  std::string number;
};

/// All that is known about a question once it is answered, but for its lines.
struct Outcome {
  JobReport report;
  /// Nothing if it was too short for the queue.
  std::optional<JobId> job;
  /// What --json shows beside the answer: those values that `view::Answer` has fields for, and any others.
  view::Answer values;
  std::vector<NamedValue> other_values;
  /// The values that a person is shown too, a line each.
  std::vector<std::string> breakdown;
  /// How the answer was reached, for someone who did not see it planned. It may be empty.
  std::string route;
  /// The value of π that was counted from nothing, if that is the answer.
  std::optional<Checkpoint> counted;

  /// Throws if there is none, as when the checkpoint under it has gone.
  [[nodiscard]] const std::string& answer() const {
    if (!report.answer) throw std::runtime_error(report.why_no_answer);
    return *report.answer;
  }
  /// For a kind whose answer is a count.
  [[nodiscard]] u128 number() const { return from_decimal(answer()).value(); }

  /// Adds a value for scripts and for people.
  void add_value(const NamedValue& value) {
    other_values.push_back(value);
    breakdown.push_back(value.name + ": " + value.number);
  }
};

}  // namespace primeherd
