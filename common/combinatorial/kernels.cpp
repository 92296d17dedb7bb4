// Compiles the .inl files once for each vector target. The sieve decides which target runs.
#include "common/combinatorial/kernels.hpp"

#include <cstring>

#include "common/sieve/sieve.hpp"

#ifndef HWY_DISABLED_TARGETS
#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_BROKEN_EMU128 1  // makes the fallback truly scalar with every compiler
#define HWY_DISABLED_TARGETS (~(HWY_AVX3_DL | HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_SCALAR))
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/combinatorial/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace primeherd::combinatorial::HWY_NAMESPACE {
namespace {

#include "common/combinatorial/bitmaps.inl"
#include "common/combinatorial/leaves.inl"
#include "common/combinatorial/strikes.inl"

constexpr Kernels kKernels{rank, interleave, list, filter, look_up, sweep, strike};

}  // namespace
}  // namespace primeherd::combinatorial::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace primeherd::combinatorial {

const Kernels& active_kernels() {
  const std::string target = vector_target();
#if HWY_TARGETS & HWY_AVX2
  if (target == "AVX512-VBMI2") return N_AVX3_DL::kKernels;
  if (target == "AVX512") return N_AVX3::kKernels;
  if (target == "AVX2") return N_AVX2::kKernels;
#endif
#if HWY_TARGETS & HWY_NEON
  if (target == "NEON") return N_NEON::kKernels;
#endif
  return N_SCALAR::kKernels;
}

}  // namespace primeherd::combinatorial
#endif
