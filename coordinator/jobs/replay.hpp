#pragma once

#include "coordinator/jobs/lines.hpp"
#include "coordinator/jobs/outcome.hpp"

namespace primeherd {

/// An answer that is put together from the outputs of tasks, with no scheduler and no stored job: from a
/// ledger, or by a command that computes a short question at once.
class Replay {
 public:
  virtual ~Replay() = default;

  /// What the tasks must cover, each over its whole range.
  [[nodiscard]] virtual std::vector<Work> lanes() const = 0;
  /// Where a task from there must end at the latest, for whoever cuts the lanes.
  [[nodiscard]] virtual u128 next_stop(u128 /*begin*/) const { return ~u128{0}; }
  /// As `AnsweringKind::lines`.
  [[nodiscard]] virtual std::optional<Lines> lines(std::optional<TableFormat> format) const = 0;
  /// The tasks of a lane come in order, and tile it.
  virtual void add(LaneIndex lane, Interval interval, const Output& output, Assurance assurance) = 0;

  // These two need every lane to be covered.
  [[nodiscard]] virtual std::optional<std::string> why_inconsistent() const { return std::nullopt; }
  [[nodiscard]] virtual Outcome outcome() const = 0;
};

}  // namespace primeherd
