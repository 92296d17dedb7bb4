#pragma once

#include <functional>
#include <map>
#include <set>

#include "coordinator/ledger/statement.hpp"

namespace primeherd {

/// What a ledger's results add up to.
struct Findings {
  Tally total;
  std::uint64_t tasks = 0;
  std::uint64_t results = 0;
  /// The integers that rest on each kind of assurance.
  u128 replicated = 0;
  u128 trusted = 0;
  u128 unreplicated = 0;
  /// The unreplicated that the coordinator does not claim to have audited.
  u128 unverified = 0;
  /// A built-in checkpoint, at a bound of some task, bears out the statement's `pi_before`.
  bool is_anchored = false;
};

/// Whom the coordinator knows a signing key as.
struct Signer {
  PublicKey key{};
  VolunteerId volunteer{};
  bool trusted = false;
};

/// Weighs signed results, in order, against a statement. Every call may throw BadLedger or Malformed.
class Evidence {
 public:
  /// Gets each task once, in order, before the whole is known to be good.
  using OnTask = std::function<void(const Statement&, const Work&, const Counts&)>;

  Evidence(Statement statement, OnTask on_task);

  void add_machine(MachineId id, const Signer& signer);
  void add_result(MachineId machine, const SignedClaim& signed_claim);
  /// After the last result.
  Findings conclude();

  [[nodiscard]] const Statement& statement() const { return statement_; }

 private:
  struct CurrentTask {
    Interval interval;
    Counts counts;
    VolunteerId first_author{};
    Assurance assurance = Assurance::open;
    std::set<LeaseId> leases;
  };

  void begin_task(Claim claim, const Signer& signer);
  void add_repeat(const Claim& claim, const Signer& signer);
  void end_task();
  void compare_with_built_in();
  void check_base() const;

  Statement statement_;
  OnTask on_task_;
  std::map<MachineId, Signer> machines_;
  std::optional<CurrentTask> task_;
  /// The tasks so far cover the range up to here, and hold this many primes.
  u128 position_;
  u128 primes_ = 0;
  /// The primes below the range, as the statement or the first built-in checkpoint has it.
  std::optional<i128> pi_before_;
  Findings findings_;
};

}  // namespace primeherd
