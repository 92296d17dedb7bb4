#pragma once

#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/jobs/tuplets/tuplet_question.hpp"

namespace primeherd {

/// Counts, lists or tabulates prime tuplets. Its one lane is the range of integers, and its prefix a count
/// and a checksum for each pattern. No other method gives those counts, so it has no audit and no state of
/// its own.
class TupletJob final : public AnsweringKind {
 public:
  static constexpr const char* kName = "tuplets";

  TupletJob(const std::string& details, const JobServices* services);

  [[nodiscard]] std::string question() const override { return to_string(asked_); }
  [[nodiscard]] std::string details() const override { return asked_.details(); }
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] Staffing staffing() const override;
  [[nodiscard]] std::string summarize(LaneIndex lane, Interval interval, const Output& output) const override;
  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const override;
  [[nodiscard]] JobReport report(const CheckpointRecords* records, const Job& job) const override;
  [[nodiscard]] Outcome outcome(const CheckpointRecords* records, const Job& job,
                                const Order& asked) const override;
  [[nodiscard]] std::optional<Lines> lines(const CheckpointRecords* records, const Job& job,
                                           std::optional<TableFormat> format) const override;
  [[nodiscard]] view::Plots plots(const CheckpointRecords& records, const Job& job) const override;
  [[nodiscard]] double bytes_to_store() const override;
  Step advance(JobControl& control, const Job& job) override;

 private:
  /// The tuplets of all patterns in a prefix of the lane.
  [[nodiscard]] u128 count_in(const std::string& prefix) const;
  /// From a prefix or a task's summary.
  [[nodiscard]] std::vector<TupletTally> tallies_in(const std::string& text) const;

  TupletQuestion asked_;
  std::vector<LanePlan> lanes_;
};

}  // namespace primeherd
