#pragma once

#include "common/sieve/nth_search.hpp"
#include "coordinator/jobs/combinatorial/sum_job.hpp"

namespace primeherd {

/// The Nth prime, on the herd. It starts from a checkpoint or from a combinatorial count near the prime. Each
/// hop then sieves from the latest value of π to a better estimate, in a lane of its own, until so few primes
/// are left that the coordinator lists them.
class NthJob final : public SumJob {
 public:
  static constexpr const char* kName = "nth";

  /// These give the details of a new job. The second throws InputError if the memory is too small.
  static std::string from_checkpoint(u128 rank, const Checkpoint& start);
  static std::string from_count(u128 rank, std::uint64_t memory_bytes,
                                Seconds longest_uncut = AuditPolicy().longest_uncut_count);

  NthJob(const std::string& details, const JobServices* services);

  [[nodiscard]] std::string question() const override { return "nth " + to_short_string(rank_); }
  [[nodiscard]] std::string identity() const override { return question() + (count_ ? "" : " by sieve"); }
  [[nodiscard]] std::string details() const override;
  [[nodiscard]] JobReport report(const CheckpointRecords* records, const Job& job) const override;
  [[nodiscard]] std::optional<std::string> why_unresumable() const override;
  void withdrawn(JobControl& control, const Job& job) override;

 private:
  [[nodiscard]] std::optional<std::string> why_sums_wrong(const Job& job) const override;
  [[nodiscard]] const Run* stored_run() const override { return count_ ? &*count_ : nullptr; }
  Step conclude(JobControl& control, const Job& job) override;
  void add_hop(u128 to);
  /// Where the latest hop ends, and π there.
  [[nodiscard]] std::pair<u128, i128> reached(const Job& job) const;

  u128 rank_ = 0;
  std::optional<u128> prime_;
  /// The start is the count if there is one, and otherwise the checkpoint.
  std::optional<Run> count_;
  KnownPi start_;
  std::vector<u128> hops_;
  LaneIndex first_hop_lane_ = 0;
};

}  // namespace primeherd
