// Compiles the .inl files once for each vector target.
#include "common/combinatorial/kernels.hpp"

#include <cstring>
#include <utility>

#include "common/combinatorial/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/combinatorial/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace primeherd::combinatorial::HWY_NAMESPACE {
namespace {

#include "common/combinatorial/bitmaps.inl"
#include "common/combinatorial/division.inl"
#if HWY_TARGET == HWY_AVX3_DL
#include "common/combinatorial/leaves_avx512.inl"
#else
#include "common/combinatorial/leaves.inl"
#endif
#include "common/combinatorial/places.inl"
#include "common/combinatorial/scan.inl"
#include "common/combinatorial/tiles.inl"
#include "common/combinatorial/tree.inl"
// The strikes use all of the above.
#include "common/combinatorial/strikes.inl"

RunSum look_up(const Run& run, const Bitmap& bitmap, Precision precision) {
  const bool packed = run.minus_bit != 0;
  if (precision == Precision::kDouble) {
    return packed ? look_up_with<true, WideDivider>(run, bitmap)
                  : look_up_with<false, WideDivider>(run, bitmap);
  }
  return packed ? look_up_with<true, Divider<true>>(run, bitmap)
                : look_up_with<false, Divider<false>>(run, bitmap);
}

constexpr Kernels kKernels{.rank = rank,
                           .interleave = interleave,
                           .list = list,
                           .filter = filter,
                           .look_up = look_up,
                           .locate = locate,
                           .sum_by_rank = sum_by_rank,
                           .sum_by_tree = sum_by_tree,
                           .sum_by_scan = sum_by_scan,
                           .most_uncounted_leaves = kMostUncountedLeaves,
                           .most_tree_leaves = kMostTreeLeaves,
                           .uses_tiles = kUsesTiles,
                           .spread_counts = spread_counts,
                           .spread_bits = spread_bits,
                           .sum_tile = sum_tile,
                           .sum_in_plane = sum_in_plane,
                           .count = count,
                           .plant = plant,
                           .strike = strike};

}  // namespace
}  // namespace primeherd::combinatorial::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace primeherd::combinatorial {

namespace {
#include "common/combinatorial/choose_target.inl"
}  // namespace

const Kernels& active_kernels() { return kernels_for_target(); }

}  // namespace primeherd::combinatorial
#endif
