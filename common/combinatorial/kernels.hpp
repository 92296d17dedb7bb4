#pragma once
// The inner loops, which exist once for each vector target.

#include <span>

#include "common/combinatorial/sizes.hpp"
#include "common/combinatorial/tuning.hpp"

namespace primeherd::combinatorial {

/// Leaves that share a numerator: their points are n / m, for ascending m. Every point, and n / least_m, lies
/// less than kMaxRunSpan above the `low` from which it is measured; or less than kMaxWideSpan, if the run is
/// divided in doubles.
struct Run {
  u128 n = 0;
  /// Each holds the bits of its m that are in `m_mask`, and a leaf is subtracted if its entry has
  /// `minus_bit`.
  const u32* entries = nullptr;
  std::size_t count = 0;
  /// Every m is in [least_m, last_m], and last_m - least_m is at most `m_mask` and below 2^31.
  u64 least_m = 0;
  u64 last_m = 0;
  u32 m_mask = ~u32{0};
  u32 minus_bit = 0;
};

/// How a run's points are computed. division.inl shows why each is exact within its bounds.
enum class Precision : u8 { kFloat, kDouble };
inline constexpr u64 kMaxRunSpan = 2'000'000;
inline constexpr u64 kMaxWideSpan = u64{1} << 25;
/// Floats serve only for an m below this.
inline constexpr u64 kLeastWideM = u64{1} << 31;
static_assert(kSegmentSpan <= kMaxRunSpan && kSpanSegments * kSegmentSpan <= kMaxWideSpan);

/// For a run within one segment.
constexpr Precision precision_for(u64 last_m, const Sizes& sizes) {
  return last_m < sizes.least_wide_m ? Precision::kFloat : Precision::kDouble;
}
static_assert(Sizes{}.least_wide_m == kLeastWideM);

/// Where a leaf's point lies in a bitmap: 256 times the number of its 64-bit word, plus its offset in that
/// word. The top bit is set if the leaf is subtracted.
using Place = u32;
inline constexpr u32 kLongWordSpan = 2 * kWordSpan;
inline constexpr Place kMinusPlace = u32{1} << 31;

constexpr u32 long_word_of(Place place) { return (place & ~kMinusPlace) >> 8; }

struct RunSum {
  /// The sum, with the leaves' signs, of the bitmap's members up to each point.
  i64 members = 0;
  /// The sum of the signs.
  i64 weight = 0;
};

/// The multiples of a prime, as clear bits that repeat every `period` bytes.
struct Pattern {
  /// At least kStepBytes.
  u32 period = 0;
  /// One period and one step.
  const u8* bytes = nullptr;
};

/// Counts of a bitmap's members in three levels, so that neither striking a member nor counting up to a point
/// takes more than one step in each. A group is 16 long words, and a page 16 groups.
struct Tree {
  static constexpr u32 kFan = 16;
  static constexpr u32 kGroupBytes = 8 * kFan;
  static constexpr u32 kPageBytes = kGroupBytes * kFan;

  /// For each long word, the members in the earlier words of its group.
  u16* in_group = nullptr;
  /// For each group, the members in the earlier groups of its page.
  u16* in_page = nullptr;
  /// The members of each page.
  u32* pages = nullptr;

  /// The part from this byte of the bitmap on, which begins a page.
  [[nodiscard]] Tree from(std::size_t byte) const {
    return {in_group + byte / 8, in_page + byte / kGroupBytes, pages + byte / kPageBytes};
  }
};

/// The 64-bit lanes of the widest vector.
inline constexpr u32 kStepLanes = sieve::kMaxLanes / 2;

/// Room for the strikes that wait to be entered in a tree: some, and all those of one more prime.
inline constexpr u32 kNotedStrikes = 512;
inline constexpr u32 kMostNotedStrikes =
    kNotedStrikes + 8 * (kSpanSegments * kSegmentBytes / kPatternLimit + 3);

/// The counts that D's sieve keeps as it strikes. Each makes strikes dearer and leaves cheaper than the one
/// before.
enum class Upkeep : u8 { kNone, kSteps, kTree };

/// The state of D's sieve, in a segment or in a whole span. Its arrays are indexed by b, the number of a
/// prime.
struct Strikes {
  Bitmap segment;
  /// Whole steps. The word after them and the next are zero.
  u32 bytes = 0;
  /// The segment's set bits.
  u32 alive = 0;
  /// Which of the next two the primes beyond the patterns keep up to date. The patterns need kSteps.
  Upkeep upkeep = Upkeep::kSteps;
  /// For each step of a segment and one more, its members, spread over the 64-bit lanes of a vector.
  u64* steps = nullptr;
  Tree tree;
  /// Room for kMostNotedStrikes.
  u32* noted = nullptr;
  /// The end of the segment's points.
  u64 end = 0;
  const u32* primes = nullptr;
  /// For primes up to kPatternLimit.
  const Pattern* patterns = nullptr;
  /// For larger primes, and each bit of a byte: the first byte of the segment in which the prime strikes it.
  std::array<u32, 8>* hits = nullptr;
  /// The numbers of earlier segments that outlived the primes before the b-th.
  u64* survivors = nullptr;
  /// No leaf of the prime that is still to come has a point below this.
  const u64* next_leaf = nullptr;
};

/// A table with a bit for each odd number has at most this many words. After them it has, for each word, the
/// members up to its end.
inline constexpr std::size_t kOddWords = kSegmentSpan / 64 + 16;

/// Some consecutive primes q of a table, and the primes at their points in one of two forms; see tiles.hpp.
struct Tile {
  const u32* entries = nullptr;
  /// At most kMostTileWidth indices of the entries.
  u32 first = 0;
  u32 end = 0;
  /// q0, which is less than 2^31 from each q.
  u64 origin = 0;
  /// For each cell its members, or else null.
  const u16* counts = nullptr;
  const u32* words = nullptr;
};

/// A double from here to twice as much has its cell in its high half, and the fraction in its low half.
inline constexpr double kCellBias = 0x1p20;
/// 2^-23 in that low half.
inline constexpr u32 kLeastSureFraction = 1 << 9;

/// A run whose biased cells are start − half_n·w, for the entries with these indices.
struct TileRun {
  double half_n = 0;
  double start = 0;
  u32 first = 0;
  u32 end = 0;
  /// Tiles add to these.
  i64 members = 0;
  bool is_doubtful = false;
};

/// A point of B is packed as its row in the main sieve, above this many bits for its residue.
inline constexpr u32 kResidueBits = 16;

struct Kernels {
  /// Fills `before` for whole steps, and returns the number of members.
  u32 (*rank)(const Bitmap& bitmap, std::size_t bytes);
  /// Makes whole steps of a bitmap from the sieve's 8 planes, in which set bits are composites.
  void (*interleave)(const std::array<const u8*, 8>& planes, std::size_t bytes, u8* bitmap);
  /// Appends the low 32 bits of each member, and returns the new end. It writes up to 8 entries beyond that.
  u32* (*list)(const u8* bitmap, std::size_t bytes, u64 low, u32* end);

  /// Copies the entries that are at least `least`, and returns their number. All are below 2^31.
  std::size_t (*filter)(const u32* entries, std::size_t count, u32 least, u32* chosen);
  /// Looks up a run, which is not empty, in a ranked bitmap. Its points lie within kMaxRunSpan.
  RunSum (*look_up)(const Run& run, const Bitmap& bitmap, Precision precision);

  /// Writes the places of a run's leaves, which fall, and up to a vector beyond them.
  void (*locate)(const Run& run, u64 low, Precision precision, Place* places);
  /// Each of these looks up falling places, at least one: in a ranked bitmap; in D's sieve by its tree; and
  /// in one segment of it by its steps, or without upkeep by counting its bits.
  RunSum (*sum_by_rank)(std::span<const Place> places, const Bitmap& bitmap);
  RunSum (*sum_by_tree)(std::span<const Place> places, const Strikes& sieve);
  RunSum (*sum_by_scan)(std::span<const Place> places, const Strikes& sieve);
  /// With more leaves than this in a segment, counting its steps is quicker than scanning all its bits.
  u32 most_uncounted_leaves;
  /// With more leaves of one prime than this, ranking a segment is quicker than its tree.
  u32 most_tree_leaves;

  /// Whether the next three are quicker than `look_up`. The first two make the tables of a Tile from whole
  /// words of a bitmap.
  bool uses_tiles;
  void (*spread_counts)(const u8* bitmap, std::size_t bytes, u16* counts);
  void (*spread_bits)(const u8* bitmap, std::size_t bytes, u32* words);
  void (*sum_tile)(const Tile& tile, std::span<TileRun> runs);

  /// For a ranked plane of the main sieve, in which set bits are composites: the sum over the points of the
  /// primes in the rows up to (point - origin) >> kResidueBits.
  u64 (*sum_in_plane)(std::span<const u64> points, u64 origin, const Bitmap& plane);

  /// Counts a new segment's set bits, in all and for each step.
  void (*count)(Strikes& sieve);
  /// Fills the tree from the bitmap as it is now.
  void (*plant)(const Strikes& sieve);
  /// For each prime from the b-th on: adds the segment's survivors to its own, and strikes it and its
  /// multiples. Stops before the first later prime that may have a leaf in the segment, or after the
  /// `last`-th, and returns the next b.
  u32 (*strike)(Strikes& sieve, u32 b, u32 last);
};

/// Those of the target that `vector_target` names.
const Kernels& active_kernels();

}  // namespace primeherd::combinatorial
