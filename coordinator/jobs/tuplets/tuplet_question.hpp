#pragma once

#include "common/tasks/tuplets/tuplet_task.hpp"
#include "coordinator/jobs/lines.hpp"

namespace primeherd {

/// What `tuplets` was asked.
struct TupletQuestion {
  TupletQuestion() = default;
  /// From a job's details. Throws Malformed.
  explicit TupletQuestion(const std::string& details);
  [[nodiscard]] std::string details() const;

  /// Throws InputError unless the question can be answered.
  void validate() const;
  [[nodiscard]] Work work() const { return {range, std::make_shared<TupletTask>(query)}; }

  /// A table's rows start where the range does.
  TupletQuery query;
  Interval range;
  TableFormat format = TableFormat::tsv;
};

/// As one would type it, without the format: "tuplets twins 0 1e9 --step x10".
std::string to_string(const TupletQuestion& question);

}  // namespace primeherd
