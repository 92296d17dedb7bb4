#pragma once

#include "common/combinatorial/classes/kernels.hpp"

namespace primeherd::combinatorial::classes {

/// One thread's sum of weight·f(leader·m)·(the members of a segment up to the point), over leaves.
class LeafAdder {
 public:
  explicit LeafAdder(const Sizes& sizes);

  static u64 footprint();

  /// Turns to a segment, and returns its members.
  const Row& rank(const Bitmap& segment, u32 bytes);

  /// Each adds a run, and to `weights` its sum of weight·f(leader·m): in the segment that was ranked last,
  /// and in D's sieve. The weight is one of RowSums::kWeights, and 1 for a run with signs.
  void add(const Run& run, u64 leader, i64 weight, Counts& weights);
  void add(const Run& run, u64 leader, const ClassStrikes& sieve, Counts& weights);

  /// The sum since the last call.
  Totals take();

 private:
  template <typename Add>
  void add_batches(Run run, u64 low, const Add& add);
  void empty_rows();

  const Kernels& plain_kernels_ = active_kernels();
  const ClassKernels& kernels_ = active_class_kernels();
  const Sizes& sizes_;
  Bitmap segment_;
  Buffer before_;
  Buffer places_{kFilterBatch * sizeof(Place) + kPaddingBytes};
  Buffer rows_{sizeof(RowSums)};
  /// The leaves that are in `rows_`. Earlier ones are in `sum_`.
  u32 leaves_ = 0;
  Totals sum_;
};

}  // namespace primeherd::combinatorial::classes
