#pragma once
// Each adds up a ledger's tasks, and holds the sum against its header. Any of their calls may throw BadLedger
// or Malformed. The notes and warnings of their outcomes say what is only the signer's word.

#include "coordinator/jobs/replay.hpp"
#include "coordinator/ledger/statement.hpp"

namespace primeherd {

std::unique_ptr<Replay> replay_of(const JobStatement& statement);
/// A sieve job's header was released with fields of its own.
std::unique_ptr<Replay> replay_of(const SieveStatement& statement);

/// For the base of an answer, given as "π(x) = …".
inline std::string claimed_base_in_words(const std::string& base, u128 x) {
  return "The base " + base + " is only claimed by the signer. `primeherd checkpoint compute " +
         to_short_string(x) + "` would test it.";
}

}  // namespace primeherd
