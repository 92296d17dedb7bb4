#pragma once

#include "coordinator/jobs/combinatorial/sum_job.hpp"

namespace primeherd {

/// π(x) by the combinatorial method, from nothing: as a question of its own, or as a point of an audit.
class CountJob final : public SumJob {
 public:
  static constexpr const char* kName = "combinatorial";

  /// The numbers are stored.
  enum class Purpose {
    /// Anyone may help, and it leaves a checkpoint.
    answer = 0,
    /// An audit must owe nothing to volunteers. A short one is left to the coordinator's own machine, and
    /// trusted machines help with a long one.
    short_audit = 1,
    long_audit = 2,
  };

  /// These give the details of a new job, and throw InputError if the memory is too small. A double check
  /// adds a second run with other parameters, at a slightly lower x where the sieve can close the gap.
  static std::string for_answer(u128 x, std::uint64_t memory_bytes, bool double_check,
                                Seconds longest_uncut = AuditPolicy().longest_uncut_count);
  static std::string for_audit(u128 x, std::uint64_t memory_bytes, Seconds longest_uncut);

  CountJob(const std::string& details, const JobServices* services);

  [[nodiscard]] u128 x() const { return first_.x(); }
  /// The job must be done.
  [[nodiscard]] u128 pi(const Job& job) const { return static_cast<u128>(total_of(job, first_, 0)); }

  [[nodiscard]] std::string question() const override { return "pi " + to_short_string(x()); }
  [[nodiscard]] std::string details() const override;
  [[nodiscard]] Staffing staffing() const override;
  [[nodiscard]] JobReport report(const CheckpointRecords* records, const Job& job) const override;
  [[nodiscard]] Outcome outcome(const CheckpointRecords* records, const Job& job,
                                const Order& asked) const override;
  [[nodiscard]] std::string identity() const override { return question() + (second_ ? " twice" : ""); }

 private:
  [[nodiscard]] std::optional<std::string> why_sums_wrong(const Job& job) const override;
  Step conclude(JobControl& control, const Job& job) override;
  [[nodiscard]] const Run* stored_run() const override {
    return purpose_ == Purpose::answer ? &first_ : nullptr;
  }
  [[nodiscard]] bool has_second_run() const override { return second_.has_value(); }
  [[nodiscard]] bool are_runs_apart() const override { return are_runs_apart_.value_or(false); }

  Purpose purpose_ = Purpose::answer;
  Run first_;
  std::optional<Run> second_;
  LaneIndex second_lane_ = 0;
  /// For the integers between the two runs' x, if they differ.
  std::optional<LaneIndex> gap_lane_;
  bool is_published_ = false;
  /// Of a double check that is done: whether no machine's word alone stands for tasks of both runs.
  std::optional<bool> are_runs_apart_;
};

/// The rest of the sentence on a finished count's checks, after who computed it.
std::string count_checks_in_words(u128 x, const Checks& checks, bool is_cut);

}  // namespace primeherd
