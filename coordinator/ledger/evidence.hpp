#pragma once

#include <functional>
#include <map>
#include <set>

#include "coordinator/ledger/statement.hpp"

namespace primeherd {

/// A task with its output, on which all its signed results agree.
struct SignedTask {
  LaneIndex lane = 0;
  Work work;
  OutputPtr output;
  Assurance assurance = Assurance::open;
};

/// Whom the coordinator knows a signing key as.
struct Signer {
  PublicKey key{};
  VolunteerId volunteer{};
  bool trusted = false;
};

/// Checks that signed results, in order, tile a job's lanes, are possible, and agree with their repeats. What
/// they add up to is left to the caller. Every call may throw BadLedger or Malformed.
class Evidence {
 public:
  /// Gets each task once, in order, before the whole is known to be good.
  using OnTask = std::function<void(const SignedTask&)>;

  /// Each lane is over its whole range. `coordinator` is the key that results must name.
  Evidence(std::vector<Work> lanes, const PublicKey& coordinator, OnTask on_task);

  void add_machine(MachineId id, const Signer& signer);
  void add_result(LaneIndex lane, MachineId machine, const SignedClaim& signed_claim);
  /// After the last result.
  void conclude();

  [[nodiscard]] std::uint64_t tasks() const { return tasks_; }
  [[nodiscard]] std::uint64_t results() const { return results_; }

 private:
  struct CurrentTask : SignedTask {
    VolunteerId first_author{};
    std::set<LeaseId> leases;
  };

  void begin_task(const Claim& claim, const Signer& signer);
  void add_repeat(const Claim& claim, const Signer& signer);
  void end_task();
  void go_to_lane(std::size_t lane);
  [[noreturn]] void refuse_gap(u128 end) const;

  std::vector<Work> lanes_;
  PublicKey coordinator_;
  OnTask on_task_;
  std::map<MachineId, Signer> machines_;
  std::optional<CurrentTask> task_;
  /// The tasks so far cover the earlier lanes, and this one up to the position.
  LaneIndex lane_ = 0;
  u128 position_ = 0;
  std::uint64_t tasks_ = 0;
  std::uint64_t results_ = 0;
};

}  // namespace primeherd
