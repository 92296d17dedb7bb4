#pragma once

#include "common/sieve/plan.hpp"

namespace primeherd::sieve {

/// Sets the plan's rates and seconds, and returns the predicted time on the clock with its threads.
double predict(Plan& plan, const Request& request);

}  // namespace primeherd::sieve
