#pragma once

#include "common/sieve/sieve.hpp"

namespace primeherd {

/// The paper states its trial steps for c >= 8; below 4 they call 7, 13 and 19 composite.
inline constexpr u128 kPaperMinIndex = 8;
/// The steps are done in 64-bit arithmetic.
inline constexpr u128 kPaperMaxIndex = power(10, 17);

// The reference engine: the paper's trial steps as written, at O(c) for each index c. Intervals lie within
// [6 * kPaperMinIndex - 1, 6 * kPaperMaxIndex + 1]. The contracts are those of Sieve and `sieve_seconds`.

std::optional<Counts> paper_count(Interval interval, Progress& progress);
bool paper_list(Interval interval, const PrimeSink& sink, Progress& progress);
double paper_seconds(Interval interval);

}  // namespace primeherd
