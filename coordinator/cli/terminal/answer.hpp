#pragma once
// How answers are printed, whatever their kind.

#include "common/system/listing.hpp"
#include "coordinator/jobs/lines.hpp"
#include "coordinator/jobs/outcome.hpp"
#include "coordinator/runner/context.hpp"

namespace primeherd {

/// On standard output: the answer, or under --json all that is known of it.
void print_answer(const Context& context, const Outcome& outcome);

/// The explanation on standard error, then the answer. If it has lines, those are out already.
void print_outcome(const Context& context, const Outcome& outcome);

/// For the `Listing` that the lines go to.
Listing::HowFar how_far_got(const Lines& lines);

}  // namespace primeherd
