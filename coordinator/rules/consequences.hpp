#pragma once
// What a wrong result costs its author.

#include "coordinator/rules/herd.hpp"

namespace primeherd {

/// Suspends the authors, and has their unconfirmed work done again. Any task may be settled or reopened by
/// it.
void convict(Herd& herd, std::vector<Result> wrong);

/// The same for a result that failed the checks at receipt.
void convict_of_impossible(Herd& herd, const Result& result, const std::string& flaw);

/// Voids each result of the volunteer, or of that one machine, that no trusted machine has borne out.
/// Returns the number of tasks.
std::size_t redo_work_of(Herd& herd, VolunteerId volunteer, std::optional<MachineId> machine);

/// Ends the leases of all who are not in good standing.
void recall_leases(Herd& herd);

}  // namespace primeherd
