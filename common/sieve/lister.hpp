#pragma once

#include "common/sieve/engine.hpp"

namespace primeherd::sieve {

/// Listing uses the wheel of 30, whose eight planes interleave to a byte for each row.
inline constexpr u32 kListingModulus = 30;

/// What `list_planes` allocates beside the engine.
u64 listing_footprint(u64 width);

/// The predicted seconds for handing over the primes, once they are sieved.
double listing_seconds(u64 width);

/// Sieves the whole interval into memory, then hands its primes to the sink on the calling thread.
void list_planes(Engine& engine, const Plan& plan, Interval interval, const PrimeSink& sink, Meter& meter);

}  // namespace primeherd::sieve
