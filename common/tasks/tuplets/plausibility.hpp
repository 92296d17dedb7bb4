#pragma once

#include "common/tasks/tuplets/tuplet_task.hpp"

namespace primeherd {

/// Why the output cannot be that of the interval, or nothing if it may be. It checks that the counts are
/// possible, that the cells and the list add up to them, and that some listed tuplets are real. No check
/// short of a repeat notices a tuplet that was left out.
std::optional<std::string> why_impossible(const TupletQuery& query, Interval interval,
                                          const TupletOutput& output);

}  // namespace primeherd
