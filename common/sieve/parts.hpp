#pragma once
// How a call's interval is cut into parts that the engine can take.

#include "common/sieve/engine.hpp"

namespace primeherd::sieve {

/// The primes of the wheels and patterns strike themselves, so numbers below this are tested one by one.
inline constexpr u128 kFirstSieved = kPatternLimit + 1;

/// Throws std::invalid_argument for an interval that goes beyond 10^24.
void check_range(Interval interval);

/// The end of the longest part of the interval, from its beginning, that holds none of its sieving primes.
/// The sieve must also be exact for `reach` numbers after the part, as it is for twins by default.
u128 end_of_first_part(Interval interval, u32 reach = 2);

/// How much of the whole lies below n, from 0 to 1.
double share_before(u128 n, Interval whole);

/// A meter for the stretch of the progress that the part has in the whole.
Meter meter_for(Interval part, Interval whole, double seconds, Progress& progress);

/// The options with at least one thread and the least memory that works.
SieveOptions usable(SieveOptions options);

/// Completes the request from the options, chooses its plan, and makes room for that in the engine.
/// `reserved_bytes` of the budget are the caller's.
Plan prepare(Engine& engine, Request request, SieveOptions options, u64 reserved_bytes);

}  // namespace primeherd::sieve
