#pragma once

#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/jobs/replay.hpp"

namespace primeherd {

/// The job's own kind folds the tasks, as it would in the coordinator. It is for kinds that can answer
/// without records, which is all but the sieve.
class JobReplay : public Replay {
 public:
  /// Throws Malformed.
  explicit JobReplay(const Order& order);

  [[nodiscard]] std::vector<Work> lanes() const override;
  [[nodiscard]] std::optional<Lines> lines(std::optional<TableFormat> format) const override {
    return kind_->lines(nullptr, job_, format);
  }
  void add(LaneIndex lane, Interval interval, const Output& output, Assurance assurance) override;
  [[nodiscard]] std::optional<std::string> why_inconsistent() const override {
    return kind_->why_inconsistent(job_);
  }
  [[nodiscard]] Outcome outcome() const override { return kind_->outcome(nullptr, job_, job_); }

 private:
  std::unique_ptr<AnsweringKind> kind_;
  Job job_;
};

}  // namespace primeherd
