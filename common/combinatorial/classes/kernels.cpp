// Compiles the .inl files once for each vector target.
#include "common/combinatorial/classes/kernels.hpp"

#include "common/combinatorial/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/combinatorial/classes/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace primeherd::combinatorial::classes::HWY_NAMESPACE {
namespace {

#include "common/combinatorial/classes/rows.inl"
// These use the rows.
#include "common/combinatorial/classes/leaves.inl"
#include "common/combinatorial/classes/strikes.inl"

constexpr ClassKernels kKernels{count, rank, add_ranked, add_by_lines, count_lines, strike};

}  // namespace
}  // namespace primeherd::combinatorial::classes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace primeherd::combinatorial::classes {

namespace {
#include "common/combinatorial/choose_target.inl"
}  // namespace

const ClassKernels& active_class_kernels() { return kernels_for_target(); }

}  // namespace primeherd::combinatorial::classes
#endif
