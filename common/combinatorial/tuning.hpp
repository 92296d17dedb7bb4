#pragma once
// The sizes that decide the count's speed, and the times of its steps. None of them changes a result.

#include "common/combinatorial/bitmap.hpp"

namespace primeherd::combinatorial {

/// D strikes a segment once for each prime, so it must stay in L1.
inline constexpr u32 kSegmentBytes = 32 << 10;
inline constexpr u64 kSegmentSpan = u64{kSegmentBytes} * kByteSpan;

/// Up to here a prime of D's sieve is ANDed as a pattern, which costs the same for any prime.
inline constexpr u32 kPatternLimit = 400;

/// Targets that are slow to count the bits of a segment keep a count for each line of this many bytes.
inline constexpr u32 kLineBytes = 64;
inline constexpr u32 kSegmentLines = kSegmentBytes / kLineBytes;
/// Lines after a segment, which take the hits that miss it.
inline constexpr u32 kSpareLines = 8;

/// Entries of the rough table that are filtered at once, so that those chosen stay in L1.
inline constexpr u32 kFilterBatch = 2048;

/// Primes that are needed only once are listed in pieces of this many numbers.
inline constexpr u64 kListedSpan = 4 * kSegmentSpan;

/// The p of A are listed in pieces of this many numbers. Up to x = 4e21 there is only one.
inline constexpr u64 kLeaderSpan = u64{1} << 24;

/// Numbers that are factored at once for the rough table. Their 6 bytes each stay in L2.
inline constexpr u64 kFactoredSpan = kWordSpan * 768;

/// With less room than this for a block of its tables, a task would spend its time starting passes.
inline constexpr u64 kLeastBlockBytes = u64{10} << 20;

/// A task is cut into about this many chunks for each thread, so that the threads finish together.
inline constexpr u32 kChunksPerThread = 32;
inline constexpr double kLeastChunkSeconds = 1e-3;

/// Seconds on the reference core. They pace the progress bar and make up the cost model. They are scaled like
/// the sieve's, so that a planner can compare the two: an AMD Zen 3 takes about 1.7 times as long for either.
namespace seconds {

/// For each number: sieving primes; factoring for the rough table; listing primes.
inline constexpr double kPrimeSieve = 6e-11;
inline constexpr double kFactoring = 1.4e-9;
inline constexpr double kListing = 1.4e-10;
/// For each m of Φ0.
inline constexpr double kOrdinaryLeaf = 8e-9;
/// For each point of Σ, or of the reflection.
inline constexpr double kPoint = 3e-8;
/// For each leaf, on average; for each run of leaves; for each entry that D filters.
inline constexpr double kLeaf = 5e-10;
inline constexpr double kRun = 5e-8;
inline constexpr double kFilter = 2.2e-10;
/// For one prime in a segment of D: its pattern; each strike; its upkeep; ranking or sweeping the segment.
inline constexpr double kPattern = 4e-7;
inline constexpr double kStrike = 4.5e-10;
inline constexpr double kVisit = 5e-9;
inline constexpr double kRank = 1.5e-6;
inline constexpr double kSweep = 5e-8;
/// For each leaf of a sweep.
inline constexpr double kSweptLeaf = 2e-9;
/// For each step of the recursion that starts D.
inline constexpr double kRecursion = 5e-9;

}  // namespace seconds
}  // namespace primeherd::combinatorial
