#pragma once
// What can be said about tuplets without finding them. All are pure functions, for any interval within
// [0, 10^24]. The intervals hold smallest members: see `TupletPattern::smallest_members`.

#include "common/sieve/tuplets/pattern.hpp"

namespace primeherd {

/// The count that Hardy and Littlewood's conjecture gives: C times the integral, over the part of the
/// interval from 2 on, of 1 / ∏ ln(t + h), with a factor for each offset h. Neighbours' predictions add up.
double predicted_tuplets(const TupletPattern& pattern, Interval interval);

/// A proven bound: a larger count is impossible. It counts the numbers that a wheel leaves, so it is many
/// times the true count, and catches only gross errors.
u128 most_tuplets(const TupletPattern& pattern, Interval interval);

/// The seconds that one reference core needs to count the interval from a cold start, within this memory.
/// It rises with the width, and takes under a millisecond, or microseconds for a question like an earlier
/// one.
double tuplet_seconds(std::span<const TupletPattern> patterns, Interval interval, std::uint64_t memory_bytes);

/// The least width of a task at this height that costs no more than about 10% more for each integer than
/// one 64 times as wide. A wider task allows a larger wheel, so long patterns never quite stop gaining: the
/// answer is at most the width that takes about `most_seconds`.
u128 efficient_tuplet_width(std::span<const TupletPattern> patterns, u128 height, std::uint64_t memory_bytes,
                            double most_seconds);

}  // namespace primeherd
