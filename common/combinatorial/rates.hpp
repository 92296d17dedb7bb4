#pragma once

#include "common/combinatorial/terms.hpp"

namespace primeherd::combinatorial {

/// The time for each unit of a term's variable, near a value of it, without any task's overhead.
double seconds_per_unit(const Parameters& parameters, Term term, double at);

}  // namespace primeherd::combinatorial
