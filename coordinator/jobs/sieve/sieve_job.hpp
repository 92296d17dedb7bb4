#pragma once

#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/jobs/sieve/reuse.hpp"

namespace primeherd {

/// `pi`, `count`, `lambda` and `table` by sieving. Its one lane is the range of integers.
class SieveJob final : public AnsweringKind {
 public:
  static constexpr const char* kName = kSieveKind;

  SieveJob(const std::string& details, const JobServices* services);

  /// Of a job that must be of this kind.
  static const SieveState& state_of(JobControl& control, JobId id);
  /// How sieve jobs follow changes to the checkpoints.
  static CheckpointListener listener();

  [[nodiscard]] std::string question() const override { return to_string(state_.question); }
  [[nodiscard]] std::string identity() const override { return question() + " " + to_string(state_.range()); }
  [[nodiscard]] std::string details() const override { return state_.text(); }
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] std::string summarize(LaneIndex lane, Interval interval, const Output& output) const override;
  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const override;
  // These need the records.
  [[nodiscard]] JobReport report(const CheckpointRecords* records, const Job& job) const override;
  [[nodiscard]] Outcome outcome(const CheckpointRecords* records, const Job& job,
                                const Order& asked) const override;
  [[nodiscard]] std::optional<Lines> lines(const CheckpointRecords* records, const Job& job,
                                           std::optional<TableFormat> format) const override;
  [[nodiscard]] view::Plots plots(const CheckpointRecords& records, const Job& job) const override;
  [[nodiscard]] double bytes_to_store() const override;

  void start(JobControl& control) override;
  void resubmit(JobControl& control, const Job& job) override;
  u128 cut_limit(JobControl& control, const Job& job, LaneIndex lane) override;
  u128 cut_at(const Job& job, LaneIndex lane, Interval wanted) override;
  void settled(const Task& /*task*/, const Output& output) override {
    state_.total += counts_of(output).tally;
  }
  void reopened(const Task& /*task*/, const Output& output) override {
    state_.total -= counts_of(output).tally;
  }
  void revised() override;
  Step advance(JobControl& control, const Job& job) override;
  void finished(JobControl& control, const Job& job) override;
  void withdrawn(JobControl& control, const Job& job) override;
  void subjob_withdrawn(JobControl& control, const Job& job, const Job& subjob) override;
  bool doubt(JobControl& control, const Job& job, const std::string& why) override;

 private:
  static SieveJob& to_change(JobControl& control, JobId id);
  void find_base();
  void doubt_span(JobControl& control, JobId id, Interval span, const std::string& why);

  const JobServices* services_;
  SieveState state_;
  std::vector<LanePlan> lanes_;
  Reuse reuse_;
};

}  // namespace primeherd
