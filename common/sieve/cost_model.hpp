#pragma once

#include "common/sieve/plan.hpp"

namespace primeherd::sieve {

/// Sets the plan's rates and seconds, and returns the predicted time on the clock with its threads.
double predict(Plan& plan, const Request& request);

/// An upper bound on the rows that the interval touches.
inline u128 rows_in(Interval interval, u32 modulus) { return interval.width() / modulus + 2; }

}  // namespace primeherd::sieve
