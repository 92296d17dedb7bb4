#pragma once

#include "common/numbers/interval.hpp"

namespace primeherd {

/// The seconds that one reference core needs to count the interval from a cold start, by the cheapest
/// method that fits the memory. A pure function that takes microseconds, rises with the width, and
/// holds for any interval up to all of [0, 10^24].
double sieve_seconds(Interval interval, std::uint64_t memory_bytes);

/// The least width of a task at this height for which start-up adds no more than about 3% to its time.
u128 efficient_width(u128 height, std::uint64_t memory_bytes);

}  // namespace primeherd
