#pragma once

#include "coordinator/scheduler/suspensions.hpp"

namespace primeherd {

/// A count takes a few hundred bytes, and a task of a dense list a few hundred thousand.
inline constexpr std::size_t kLargeResultBytes = 8 << 10;

struct Receipt {
  enum class Outcome { accepted, duplicate, unneeded, rejected };
  Outcome outcome;
  std::string reason;
};

/// What becomes of the progress and the results that workers report.
class Intake {
 public:
  /// The references outlive it.
  Intake(Core& core, Settlement& settlement, Suspensions& suspensions)
      : core_(core), settlement_(settlement), suspensions_(suspensions) {}

  bool heartbeat(const Presence& worker, LeaseId id, double fraction);
  Receipt report(const Presence& worker, const Claim& claim, const SignedClaim& evidence);

 private:
  [[nodiscard]] Receipt receipt_without_lease(const Presence& worker, const Assignment& assignment) const;
  /// The lease is the worker's machine's.
  Receipt take(LiveJob& job, const LiveLease& lease, const Presence& worker, const Claim& claim,
               const SignedClaim& evidence);
  void credit(const LiveLease& lease, double fraction);
  [[nodiscard]] Demand demand_of(const LiveJob& job, const OpenTask& task, const Member& author);
  void accept(const LiveJob& job, OpenTask& task, Result result);

  Core& core_;
  Settlement& settlement_;
  Suspensions& suspensions_;
  /// For each untrusted volunteer, the latest task that was repeated so that its tasks may grow.
  std::map<VolunteerId, TaskKey> growth_checks_;
};

}  // namespace primeherd
