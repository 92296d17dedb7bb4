#pragma once

#include "coordinator/cli/answer/outcome.hpp"
#include "coordinator/ledger/reader.hpp"

namespace primeherd {

Outcome outcome_of(const VerifiedLedger& ledger);

/// On standard error: what the ledger proves, and what is only its signer's word. `recomputed` is the number
/// of tasks that were sieved again.
void explain(const VerifiedLedger& ledger, std::size_t recomputed);

}  // namespace primeherd
