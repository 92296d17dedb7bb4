#pragma once

#include "coordinator/jobs/answering_kind.hpp"

namespace primeherd {

/// A job that is put together from its outputs, with no scheduler and no state: from a ledger, or by a
/// command that computes a short job at once. It is for kinds whose `report` needs no records.
class Replay {
 public:
  /// Throws Malformed.
  explicit Replay(const Order& order);

  /// Each over its whole range.
  [[nodiscard]] std::vector<Work> lanes() const;
  /// The tasks of a lane come in order, and tile it.
  void add(LaneIndex lane, Interval interval, const Output& output, Assurance assurance);

  // These two need every lane to be covered.
  [[nodiscard]] std::optional<std::string> why_inconsistent() const { return kind_->why_inconsistent(job_); }
  [[nodiscard]] JobReport report() const { return kind_->report(nullptr, job_); }

 private:
  std::unique_ptr<AnsweringKind> kind_;
  Job job_;
};

}  // namespace primeherd
