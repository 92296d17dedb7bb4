#pragma once

#include "common/sieve/plan.hpp"
#include "common/sieve/tuplets/tuplet_wheel.hpp"

namespace primeherd::sieve {

/// More masks than this would crowd L2. Every wheel prime and masked prime is below kFirstSievedTuplet.
inline constexpr std::size_t kMostMasks = 512;
inline constexpr u32 kFirstSievedTuplet = 4096;

/// How to sieve an interval for the smallest members of tuplets. Every plan gives the same result.
struct TupletPlan {
  /// Its tiers, chunks and threads. The modulus and the rates are set only for the indexed tier, and the
  /// large primes are never streamed. Primes with a mask sieve even if they are above the limit.
  Plan tiers;
  /// The wheel is the product of this many primes, from 1 to kMostWheelPrimes.
  std::size_t wheel_primes = 1;
  /// This many primes after the wheel's are laid as masks. A positive multiple of kPatternsPerPass.
  std::size_t mask_count = kPatternsPerPass;

  /// Predicted: for each row of a plane, without the indexed tier; and for everything, over all threads.
  double seconds_per_row = 0;
  double seconds = 0;
};

/// The limit of a sieve that leaves only tuplets, for smallest members below `end`.
inline u64 full_limit(const TupletPattern& pattern, u128 end) { return isqrt(end - 1 + pattern.span()); }

/// The plan that is predicted to finish first among those that fit the memory. The pattern is admissible.
TupletPlan choose_plan(const TupletPattern& pattern, const Request& request);

/// Sets the plan's rates and seconds, and returns the time that it would take by the clock.
double predict(TupletPlan& plan, const TupletPattern& pattern, const Request& request);

}  // namespace primeherd::sieve
