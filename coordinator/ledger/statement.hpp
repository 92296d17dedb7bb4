#pragma once
// What the coordinator says in a ledger's header. The rest of the file is the evidence.

#include <stdexcept>
#include <variant>

#include "coordinator/checkpoints/records.hpp"
#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

/// The ledger does not support its answer. The message gives the cause.
class BadLedger : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct SieveStatement {
  SieveQuestion question;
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
};

/// Of a job of any other kind.
struct JobStatement {
  std::string kind;
  std::string details;
  std::string question;
  std::optional<std::string> answer;
};

struct Statement {
  JobId job{};
  PublicKey transport_key{};
  PublicKey ledger_key{};
  std::variant<SieveStatement, JobStatement> content;
};

}  // namespace primeherd
