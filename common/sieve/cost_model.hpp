#pragma once

#include <functional>

#include "common/sieve/plan.hpp"

namespace primeherd::sieve {

/// Sets the plan's rates and seconds, and returns the predicted time on the clock with its threads.
double predict(Plan& plan, const Request& request);

// Parts of the model, from which other sieves build theirs. Times are seconds on the reference core.

/// The reference core's caches.
inline Geometry reference_geometry() { return geometry_for(48L << 10, 1L << 20); }

/// About π(x).
double primes_up_to(double x);

/// The sum of 1/p over the primes in (from, to]: their hits for each row.
double hits_per_row(double from, double to);

/// The small and medium tiers with the primes in (from, limit], for each row of a plane of `rows` rows.
double striking_seconds_per_row(const Geometry& geometry, double from, double limit, double rows);

/// Miller–Rabin, for each number of a large batch.
struct TestSeconds {
  double first_base;
  double other_bases;
};

TestSeconds test_seconds(u128 height, bool has_ifma);

/// The value with all but its highest bits cleared, so that forecasts for similar questions can be shared.
u128 leading_bits(u128 value, unsigned bits);

/// A forecast for the interval that rises with its width, from the times of plans for widths that are powers
/// of two.
double rising_seconds(Interval interval,
                      const std::function<double(u128 height, u128 width)>& planned_seconds);

}  // namespace primeherd::sieve
