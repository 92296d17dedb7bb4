#pragma once

#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/ledger/evidence.hpp"

namespace primeherd {

/// What a ledger's tasks add up to.
struct Conclusion {
  JobReport report;
  /// Only for a sieve job.
  std::optional<SieveAnswer> sieved;
};

/// Adds up a ledger's tasks, and holds the sum against its header. Every call may throw BadLedger or
/// Malformed.
class Reckoning {
 public:
  static std::unique_ptr<Reckoning> of(const SieveStatement& statement);
  static std::unique_ptr<Reckoning> of(const JobStatement& statement);
  virtual ~Reckoning() = default;

  /// What the tasks must cover.
  [[nodiscard]] virtual std::vector<Work> lanes() const = 0;
  virtual void add(const SignedTask& task) = 0;
  /// Once the lanes are covered.
  [[nodiscard]] virtual Conclusion conclude() const = 0;
};

}  // namespace primeherd
