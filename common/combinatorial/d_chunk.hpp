#pragma once
// One thread's sieve for D. Just before the b-th prime p is struck, the numbers that are left are those that
// φ(·, b − 1) counts, so that is when p's leaves are looked up.

#include "common/combinatorial/hard_leaves.hpp"

namespace primeherd::combinatorial {

/// A chunk is summed as if no number came before it. Each of those that outlives the primes before the b-th
/// then adds `weights[b]`.
struct HardSum {
  i128 sum = 0;
  std::vector<i64> weights;
  /// The chunk's own numbers that outlive them; complete for the b that later chunks need.
  std::vector<u64> survivors;
};

/// Sums the leaves of one pass.
///
/// The small primes, and those with many leaves, go over a span one segment at a time. The others have only a
/// few strikes and leaves in a segment, so they go over the whole span afterwards.
class HardSummer {
 public:
  HardSummer(const Workspace& workspace, const HardPass& pass, Ticker& ticker);

  /// With the results that may wait to be merged.
  static u64 footprint(const Parameters& parameters);

  HardSum operator()(Range chunk);

 private:
  /// The places of a prime's leaves in the rest of the span, which are in `queue_`.
  struct Queued {
    u32 begin = 0;
    u32 end = 0;
    /// What `next_leaf_` becomes after them.
    u64 next_leaf = 0;
  };

  void start(Range chunk, u32 last);
  void sum_span(Range span, u32 last);
  void queue_leaves(PrimeNumbers leaders, Range span);
  void open(u64 byte, Range points);
  void strike(u32 first, u32 last);
  void add_leaves(u32 b);
  void add_queued_leaves(u32 b);
  void add(u32 b, RunSum found);
  [[nodiscard]] RunSum sum_places(std::span<const Place> places);

  const Kernels& kernels_ = active_kernels();
  const Workspace& workspace_;
  const Parameters& parameters_;
  const SmallPrimes& small_;
  HardLeaves leaves_;
  u64 least_m_;
  Ticker& ticker_;

  /// The span's bitmap and its tree, and the ranks of one segment.
  Buffer memory_;
  Bitmap span_;
  Tree tree_;
  /// Whether the present span keeps all its segments, for primes that go over them at once.
  bool keeps_segments_ = false;
  Buffer steps_{(kSegmentBytes / kStepBytes + 1) * kStepLanes * sizeof(u64)};
  Buffer places_{kFilterBatch * sizeof(Place) + kPaddingBytes};
  /// These two are not cleared, since a small count touches little of them.
  std::unique_ptr<u32[]> noted_;
  std::unique_ptr<Place[]> queue_;

  Strikes sieve_;
  std::vector<std::array<u32, 8>> hits_;
  u64* next_leaf_ = nullptr;
  std::vector<Queued> queued_;
  HardSum result_;
};

}  // namespace primeherd::combinatorial
