#pragma once

#include "coordinator/cli/answer/outcome.hpp"
#include "coordinator/ledger/reader.hpp"

namespace primeherd {

inline Outcome outcome_of(const VerifiedLedger& ledger) {
  return {ledger.report, ledger.sieved, ledger.statement.job};
}

/// On standard error: what the ledger proves, and what is only its signer's word. `recomputed` is the number
/// of tasks that were computed again.
void explain(const VerifiedLedger& ledger, std::size_t recomputed);

}  // namespace primeherd
