#pragma once

#include "common/sieve/nth_search.hpp"
#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/jobs/combinatorial/run.hpp"

namespace primeherd {

/// What `pi` by the combinatorial method and `nth` have in common: each lane adds up to one number, be it a
/// term of a count or the primes of an interval, and no audit can check a part of the work.
class SumJob : public AnsweringKind {
 public:
  [[nodiscard]] const std::vector<LanePlan>& lanes() const final { return lanes_; }
  [[nodiscard]] Staffing staffing() const override;
  [[nodiscard]] std::string summarize(LaneIndex lane, Interval interval, const Output& output) const final;
  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const final;
  [[nodiscard]] std::optional<std::string> why_inconsistent(const Job& job) const final;
  Step advance(JobControl& control, const Job& job) final;
  bool doubt(JobControl& control, const Job& job, const std::string& why) final;
  void resubmit(JobControl& control, const Job& job) final;
  void finished(JobControl& control, const Job& job) final;
  void withdrawn(JobControl& control, const Job& job) override;

 protected:
  explicit SumJob(const JobServices* services) : services_(services) {}

  /// Both return the index of the first lane that they add.
  LaneIndex add_lanes(const Run& run);
  LaneIndex add_sieve_lane(Interval integers);
  /// These need the lanes to be settled.
  static i128 sum_of(const Job& job, LaneIndex lane);
  static i128 total_of(const Job& job, const Run& run, LaneIndex first_lane);
  /// Why that cannot be π(x), by proven bounds and the built-in checkpoints.
  static std::optional<std::string> why_not_pi(u128 x, i128 count);

  /// The shares by assurance, and the start of the sentence on the checks.
  [[nodiscard]] JobReport start_report(const Job& job) const;

  /// With all lanes settled and their tasks in agreement: why their sums cannot be right.
  [[nodiscard]] virtual std::optional<std::string> why_sums_wrong(const Job& job) const = 0;
  /// The run, in the job's first lanes, whose value becomes a checkpoint. Null if there is none.
  [[nodiscard]] virtual const Run* stored_run() const = 0;
  /// Whether `why_sums_wrong` compares that run with another.
  [[nodiscard]] virtual bool has_second_run() const { return false; }
  /// Once the job is done: whether different machines stand for the two.
  [[nodiscard]] virtual bool are_runs_apart() const { return false; }
  /// Adds that checkpoint to the report of a job that is done, or says that the job contradicts it.
  void add_checkpoint(const CheckpointRecords* records, const Job& job, JobReport& report) const;
  /// With all lanes settled and found right so far. It may add lanes.
  virtual Step conclude(JobControl& /*control*/, const Job& /*job*/) { return Step::finished; }

  const JobServices* services_;
  /// Its answer has been contradicted, so its tasks are repeated until the answer changes or a local worker
  /// has confirmed them all. Subclasses store it.
  bool is_doubted_ = false;
  /// The value of a checkpoint that its count has contradicted. A subclass may store it.
  std::optional<u128> overruled_;

 private:
  /// x and π(x), if the job's work is checked well enough to become a checkpoint.
  [[nodiscard]] std::optional<KnownPi> value_to_store(const Job& job) const;
  /// False if a checkpoint contradicts the job's count and stands, so that the job checks itself.
  bool settle_with_checkpoint(JobControl& control, const Job& job);
  /// What others rely on, and so can contradict. The lanes must be settled.
  [[nodiscard]] std::vector<i128> sums_in_doubt(const Job& job) const;
  /// True while tasks are left to repeat.
  bool look_into_doubt(JobControl& control, const Job& job);

  std::vector<LanePlan> lanes_;
  /// As they were when they were doubted. A restart forgets them, which at worst makes the search longer.
  std::optional<std::vector<i128>> doubted_sums_;
};

}  // namespace primeherd
