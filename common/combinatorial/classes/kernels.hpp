#pragma once
// The inner loops of the count by class, which exist once for each vector target. Each bit of a bitmap's word
// is one class, so counting by class is counting the columns of the words. Every bitmap begins at a multiple
// of 120.

#include "common/combinatorial/classes/classes.hpp"
#include "common/combinatorial/kernels.hpp"

namespace primeherd::combinatorial::classes {

/// The members of each class among at most a segment's words.
struct alignas(64) Row : ByClass<u16> {};

inline constexpr u32 kSegmentWords = kSegmentBytes / sizeof(u32);
/// Where a row for each word would cost too much, there is one for each line, and for each page of lines.
inline constexpr u32 kLineWords = 32;
inline constexpr u32 kPageLines = 16;

/// Sums of rows, apart for each class of the leaves and for each of their weights 1, −1 and 2. A row is added
/// as 16 pairs of counts, each pair as one 32-bit number, which may wrap; and the upper count of each pair
/// once more, by which the two can be told apart.
struct alignas(64) RowSums {
  static constexpr std::array<int, 3> kWeights{1, -1, 2};
  /// A count is at most kSegmentWords, so this many fit 32 bits.
  static constexpr u32 kMostLeaves = UINT32_MAX / kSegmentWords;

  struct Slot {
    std::array<u32, kClassCount / 2> pairs;
    std::array<u32, kClassCount / 2> uppers;
  };
  std::array<Slot, kWeights.size() * kClassCount> slots;
};

/// At most kFilterBatch leaves of a run, with their places.
struct Leaves {
  const Run& run;
  const Place* places;
  /// That of x/n: a leaf's class is this times that of its m.
  Class leader;
  /// An index of RowSums::kWeights. It is 0 if the places have signs.
  u32 weight;
};

/// The state of D's sieve. Its arrays are indexed by b.
struct ClassStrikes {
  Bitmap segment;
  /// Whole steps. The word after them and the next are zero.
  u32 bytes = 0;
  u64 end = 0;
  /// The members of each line and of each page, and room for one more of each.
  Row* lines = nullptr;
  Row* pages = nullptr;
  const u32* primes = nullptr;
  std::array<u32, 8>* hits = nullptr;
  /// The numbers of earlier segments that outlived the primes before the b-th.
  ByClass<u32>* survivors = nullptr;
  const u64* next_leaf = nullptr;
};

struct ClassKernels {
  /// The members of so many words, and of the bits of the next that are in `mask`.
  Row (*count)(const u32* words, std::size_t count, u32 mask);
  /// Writes, for each word and for the one after the last, the members of the earlier words.
  void (*rank)(const u32* words, std::size_t count, Row* before);

  /// Each of these adds the members up to each leaf's point to `sums`, and its weight to that of its class.
  void (*add_ranked)(const Leaves& leaves, const u32* words, const Row* before, RowSums& sums,
                     Counts& weights);
  void (*add_by_lines)(const Leaves& leaves, const ClassStrikes& sieve, RowSums& sums, Counts& weights);

  /// Counts a new segment's lines and pages.
  void (*count_lines)(const ClassStrikes& sieve);
  /// As `Kernels::strike`.
  u32 (*strike)(const ClassStrikes& sieve, u32 b, u32 last);
};

/// Those of the target that `vector_target` names.
const ClassKernels& active_class_kernels();

}  // namespace primeherd::combinatorial::classes
