#pragma once

#include "coordinator/jobs/answering_kind.hpp"

namespace primeherd {

/// The values of π that a job has counted for its audit, each by a subjob that owes nothing to volunteers.
/// The value at a position is the number of primes below it.
///
/// When the job's own counts contradict them, they are the first to be doubted, since they cost little beside
/// the job. If they stand, `search_or_fail` looks among the job's tasks.
class AuditCounts {
 public:
  /// The references outlive it.
  AuditCounts(JobControl& control, const AuditPolicy& policy, const Job& job)
      : control_(control), policy_(policy), job_(job) {}

  /// The position that a subjob counts at.
  static u128 position_of(const Job& subjob);

  /// Beyond any budget if the coordinator's machine has too little memory. `overhead` is added to the
  /// kernel's time.
  [[nodiscard]] Seconds cost(u128 position, Seconds overhead = {}) const;
  /// What all the audits of that much work may cost.
  [[nodiscard]] Seconds budget(const Work& audited) const;

  /// Nothing until it is counted. It starts the subjob if need be.
  std::optional<u128> primes_below(u128 position);
  /// Has the value checked again. False if there is none, or it has been checked as well as it can be.
  bool doubt(u128 position, const std::string& why);

 private:
  [[nodiscard]] std::string key_of(u128 position) const;

  JobControl& control_;
  const AuditPolicy& policy_;
  const Job& job_;
};

/// For a job whose total is contradicted: has its tasks repeated until one turns out wrong, and fails the job
/// if none is left to repeat. Call it again for as long as the contradiction lasts.
void search_or_fail(JobControl& control, const Job& job, const std::string& why);

}  // namespace primeherd
