#pragma once

#include <stdexcept>

#include "coordinator/rules/model.hpp"

namespace primeherd {

/// The ledger does not bear out its answer. The message gives the cause.
class BadLedger : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What the coordinator says in a ledger's header. The rest of the file is the evidence.
struct Statement {
  JobId job{};
  Question question;
  /// Over the whole range.
  Work work;
  /// The primes below the range.
  std::optional<u128> pi_before;
  std::optional<Checkpoint> base;

  u128 primes = 0;
  u128 lambda = 0;
  u128 twins = 0;

  Interval audited;
  std::uint32_t audit_checkpoints = 0;
  std::uint32_t audit_points = 0;

  PublicKey transport_key{};
  PublicKey ledger_key{};
};

}  // namespace primeherd
