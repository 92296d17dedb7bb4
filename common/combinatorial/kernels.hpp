#pragma once
// The inner loops, which exist once for each vector target.

#include "common/combinatorial/tuning.hpp"

namespace primeherd::combinatorial {

/// Leaves that share a numerator: their points are n / m, for ascending m. Every point, and n / least_m, lies
/// less than kMaxRunSpan above the `low` of the bitmap in which they are looked up.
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

/// See `Divider` in leaves.inl for why.
inline constexpr u64 kMaxRunSpan = 2'000'000;
static_assert(kSegmentSpan <= kMaxRunSpan);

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

/// The state of D's sieve. Its arrays are indexed by b, the number of a prime.
struct Strikes {
  Bitmap segment;
  /// Whole steps. The word after them and the next are zero.
  u32 bytes = 0;
  /// The segment's set bits.
  u32 alive = 0;
  /// Room for the set bits of each line, the spare ones included. Only the kernels use it.
  u32* line_members = nullptr;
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

struct Kernels {
  /// Fills `before` for whole steps, and returns the number of members.
  u32 (*rank)(const Bitmap& bitmap, std::size_t bytes);
  /// Makes whole steps of a bitmap from the sieve's 8 planes, in which set bits are composites.
  void (*interleave)(const std::array<const u8*, 8>& planes, std::size_t bytes, u8* bitmap);
  /// Appends the low 32 bits of each member, and returns the new end. It writes up to 8 entries beyond that.
  u32* (*list)(const u8* bitmap, std::size_t bytes, u64 low, u32* end);

  /// Copies the entries that are at least `least`, and returns their number. All are below 2^31.
  std::size_t (*filter)(const u32* entries, std::size_t count, u32 least, u32* chosen);
  /// Looks up a run, which is not empty, in a ranked bitmap.
  RunSum (*look_up)(const Run& run, const Bitmap& bitmap);
  /// The same for a run of at most `few_leaves` in a segment of D that is not ranked.
  RunSum (*sweep)(const Run& run, const Strikes& sieve);
  u32 few_leaves;

  /// Counts a new segment's set bits.
  void (*count)(Strikes& sieve);
  /// For each prime from the b-th on: adds the segment's survivors to its own, and strikes it and its
  /// multiples. Stops before the first later prime that may have a leaf in the segment, or after the
  /// `last`-th, and returns the next b.
  u32 (*strike)(Strikes& sieve, u32 b, u32 last);
};

/// Those of the target that `vector_target` names.
const Kernels& active_kernels();

}  // namespace primeherd::combinatorial
