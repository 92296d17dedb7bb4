#pragma once
// In A and C, neighbouring p have nearly the same q in a segment. So their runs are gathered into a group,
// and looked up a *tile* at a time: a few hundred q, for every run of the group. That has two gains.
//
// No leaf needs a division. With q0 any number near the group's q,
//     n/q = n/q0 − n·w,  where w = (q − q0)/(q·q0),
// and w serves every run. A *cell* is how many odd numbers lie between the segment's `low` and a point, which
// is the floor of (n/q − low + 1)/2. A group keeps |n/q0 − low| within 2^25, so doubles give that quotient
// within 2^-25. It is taken 2^-24 too large, and then its floor is certain unless its fraction is below
// 2^-23. A run that has such a leaf is looked up again in the ordinary way. n is taken to be n + 1/2, which
// has the same points, and no quotient that is an integer.
//
// And the points of a tile lie close together, so that even a table with a count for every cell stays in L1.

#include "common/combinatorial/prime_segments.hpp"

namespace primeherd::combinatorial {

/// One thread's means of adding up runs in a ranked bitmap of primes.
class Tiles {
 public:
  explicit Tiles(const Sizes& sizes) : sizes_(sizes) {}

  static u64 footprint();

  /// No table holds more primes than this. A segment with more is taken in two halves.
  static constexpr u32 kMostPrimes = UINT16_MAX;

  /// Turns to these points of a segment. The q of all runs are in one table, which has these entries.
  void start(const Bitmap& primes, Range points, const u32* entries);
  /// The run is not empty.
  void add(const Run& run, i64 weight);
  /// The weighted sum over the runs since the last call, of the bitmap's members up to each point.
  i128 take();

 private:
  struct Waiting {
    Run run;
    i64 weight = 0;
  };

  void flush();
  [[nodiscard]] bool prepare(Tile& tile, bool close, u64 leaves);
  [[nodiscard]] i64 look_up(const Run& run) const;

  const Kernels& kernels_ = active_kernels();
  const Sizes& sizes_;
  Bitmap primes_;
  Range points_;
  const u32* entries_ = nullptr;
  /// The part of the bitmap that holds the points, and the members before it.
  u64 low_ = 0;
  u32 skipped_ = 0;

  std::vector<Waiting> waiting_;
  std::vector<TileRun> runs_;
  i128 sum_ = 0;

  /// For the table of counts and for that of bits: whether it is made, and the leaves that suited it in this
  /// segment and in the one before.
  struct Demand {
    bool is_met = false;
    u64 leaves = 0;
    u64 earlier_leaves = 0;
  };
  std::array<Demand, 2> demands_;
  Buffer tables_;
};

}  // namespace primeherd::combinatorial
