#pragma once

#include <string>

#include "common/numbers/tally.hpp"

namespace primeherd {

/// Why the counts cannot be those of the interval, or nothing if they might be. Every test is a theorem, so
/// right counts always pass.
std::optional<std::string> why_impossible(Interval interval, const std::optional<Grid>& grid,
                                          const Counts& counts);

}  // namespace primeherd
