#pragma once

#include "coordinator/jobs/combinatorial/audit_counts.hpp"
#include "coordinator/jobs/gaps/gap_question.hpp"

namespace primeherd {

/// Surveys prime gaps. Its one lane is the integers that start them. The table of a task is too long to keep
/// in every prefix, so that holds only the number of gaps and the largest, and the table is added up as it is
/// printed.
///
/// Each prime starts one gap, and each but 2 ends one, so the audit compares their number with π at the two
/// ends of the range.
class GapJob final : public AnsweringKind {
 public:
  static constexpr const char* kName = "gaps";

  /// The details of a new job.
  static std::string details_for(const GapQuestion& question) { return GapJob(question).details(); }

  GapJob(const std::string& details, const JobServices* services);

  [[nodiscard]] std::string question() const override { return to_string(asked_); }
  [[nodiscard]] std::string details() const override;
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] std::string summarize(LaneIndex lane, Interval interval, const Output& output) const override;
  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const override;
  [[nodiscard]] JobReport report(const CheckpointRecords* records, const Job& job) const override;
  [[nodiscard]] std::optional<Lines> lines(const CheckpointRecords* records, const Job& job,
                                           std::optional<TableFormat> format) const override;
  [[nodiscard]] view::Plots plots(const CheckpointRecords& records, const Job& job) const override;
  [[nodiscard]] std::optional<std::string> why_inconsistent(const Job& job) const override;
  [[nodiscard]] double bytes_to_store() const override;
  Step advance(JobControl& control, const Job& job) override;

 private:
  /// Whether the values of π that are not built in are computed, by subjobs. The numbers are stored.
  enum class Audit { undecided = 0, wanted = 1, skipped = 2 };

  explicit GapJob(const GapQuestion& question) : asked_(question) {}

  /// The first of the largest gaps in a prefix of the lane. Its size is 0 if there is none.
  static Gap largest_in(const std::string& prefix);
  /// The ends of the range below which the number of primes is not built in.
  [[nodiscard]] std::vector<u128> unknown_ends() const;
  [[nodiscard]] Audit decide_audit(const AuditCounts& counts, const Job& job) const;

  const JobServices* services_ = nullptr;
  GapQuestion asked_;
  std::vector<LanePlan> lanes_;
  Audit audit_ = Audit::undecided;
};

}  // namespace primeherd
