#pragma once
// The sizes that decide the count's speed, and the times of its steps. None of them changes a result.

#include "common/combinatorial/bitmap.hpp"

namespace primeherd::combinatorial {

/// D strikes a segment once for each prime, so it must stay in L1.
inline constexpr u32 kSegmentBytes = 32 << 10;
inline constexpr u64 kSegmentSpan = u64{kSegmentBytes} * kByteSpan;

/// Up to here a prime of D's sieve is ANDed as a pattern, which costs the same for any prime.
inline constexpr u32 kPatternLimit = 400;

/// Segments are grouped into spans, which stay in L2 or L3. A prime with little to do in a segment is visited
/// only once in a span. With this many, a span and its counts fit one huge page.
inline constexpr u32 kSpanSegments = 30;

/// A tile of A and C: its runs, its q, the part of L1 that it may fill, and the runs that must share each q.
inline constexpr u32 kMostTileRuns = 256;
inline constexpr u32 kMostTileWidth = 512;
inline constexpr double kTileBytes = 16 << 10;
inline constexpr u64 kLeastTileSharing = 4;
/// A count for every cell pays while the points of a run are at most this far apart, and while that distance
/// times the one between neighbouring runs is at most the next.
inline constexpr double kMostCountedSpacing = 400;
inline constexpr double kMostCountedDrift = 6e5;

/// A prime with fewer leaves than these in a segment has them looked up in the whole span: in A and C, and in
/// D.
inline constexpr double kFewEasyLeaves = 48;
inline constexpr double kFewHardLeaves = 100;
/// A prime of D that is struck by segments and has fewer leaves in one, has them listed for the whole span.
inline constexpr double kFewQueuedLeaves = 32;

/// With more leaves than this in a segment of D, a tree repays its upkeep.
inline constexpr double kMostSteppedLeaves = 8000;
/// With more leaves of one prime than this, ranking a segment of D is quicker than scanning it.
inline constexpr double kMostScannedRun = 200;
/// About this share of the numbers are the m of one prime's leaves.
inline constexpr double kMemberShare = 0.06;

/// Entries of the rough table that are filtered at once, so that those chosen stay in L1.
inline constexpr u32 kFilterBatch = 2048;

/// Primes that are needed only once are listed in pieces of this many numbers.
inline constexpr u64 kListedSpan = 4 * kSegmentSpan;

/// A stage of D ends by this many times its beginning. A wider one would keep more m that few of its primes
/// use.
inline constexpr u64 kMostStageRatio = 8;

/// With less room than this for a block of its table, a task would spend its time starting passes.
inline constexpr u64 kLeastBlockBytes = u64{6} << 20;

/// A block of D is ample at this size, or at a byte for so many numbers up to z if that is more. Its few
/// passes then cost less than clearing more fresh memory would.
inline constexpr u64 kAmpleBlockBytes = u64{64} << 20;
inline constexpr u64 kNumbersPerAmpleByte = 8;

/// B's time is forecast for this budget, since more gains it little.
inline constexpr u64 kUsualBytes = u64{1} << 30;

/// A task is cut into about this many chunks for each thread, so that the threads finish together.
inline constexpr u32 kChunksPerThread = 32;
inline constexpr double kLeastChunkSeconds = 1e-3;

/// Seconds on the reference core. They pace the progress bar and make up the cost model. They are scaled like
/// the sieve's, so that a planner can compare the two: an AMD Zen 3 takes about 1.7 times as long for either.
namespace seconds {

/// For each number: sieving primes; listing them.
inline constexpr double kPrimeSieve = 6e-11;
inline constexpr double kListing = 2e-10;
/// Factoring: for each number, for each mark, and for each sieving prime in each piece.
inline constexpr double kFactoring = 3.5e-10;
inline constexpr double kMark = 1.3e-9;
inline constexpr double kFactorVisit = 1.3e-8;
/// For each m of Φ0.
inline constexpr double kOrdinaryLeaf = 8e-9;
/// For each point of Σ, or of the reflection.
inline constexpr double kPoint = 3e-8;

/// For each leaf of a tile, with a table of counts and with one of bits.
inline constexpr double kCountedLeaf = 2.9e-10;
inline constexpr double kTiledLeaf = 4.7e-10;
/// For each other leaf in a ranked segment, where their points are close and where they are not; more if it
/// is divided in doubles; and for each leaf in a span.
inline constexpr double kCloseLeaf = 5e-10;
inline constexpr double kLoneLeaf = 8e-10;
inline constexpr double kWideLeaf = 3e-10;
inline constexpr double kFarLeaf = 2.8e-9;
/// For each run of leaves: in A and C; in D; and in D's queue.
inline constexpr double kRun = 5e-8;
inline constexpr double kHardRun = 1e-7;
inline constexpr double kQueuedRun = 3e-8;
/// For each leaf of D: choosing its m; and looking it up by the tree, or by a scan.
inline constexpr double kFilteredLeaf = 2.5e-10;
inline constexpr double kTreeLeaf = 2.2e-9;
inline constexpr double kScannedLeaf = 7e-9;

/// For a segment of D: opening it; ranking it; scanning its steps.
inline constexpr double kSegment = 2e-6;
inline constexpr double kRank = 1.6e-6;
inline constexpr double kScan = 5e-8;
/// For one prime in a segment of D: its pattern; each strike; its upkeep. Then the last two in a span.
inline constexpr double kPattern = 4.6e-7;
inline constexpr double kStrike = 4.2e-10;
inline constexpr double kVisit = 4e-9;
inline constexpr double kFarStrike = 1.5e-9;
inline constexpr double kFarVisit = 8e-9;
/// What counting the steps, and what keeping a tree, adds to the strikes, as a share of them.
inline constexpr double kStepShare = 0.3;
inline constexpr double kTreeShare = 0.6;
/// For each prime at the start of a chunk of D, and for each step of the recursion that starts a task.
inline constexpr double kPrimeStart = 5e-8;
inline constexpr double kRecursion = 5e-9;

/// For each point of B on the main sieve: computing it, and looking it up in one plane.
inline constexpr double kPackedPoint = 1e-8;
inline constexpr double kPlanePoint = 6e-10;

}  // namespace seconds
}  // namespace primeherd::combinatorial
