// Compiles the .inl files once for each vector target, and chooses among the results at run time.
#include "common/sieve/kernels.hpp"

#include <strings.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstring>
#include <type_traits>
#include <utility>

#include "common/numbers/input_error.hpp"
#include "common/numbers/lasting.hpp"
#include "common/sieve/bucket_tier.hpp"
#include "common/sieve/indexed_tier.hpp"
#include "common/sieve/sieve.hpp"

#ifndef HWY_DISABLED_TARGETS
#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_BROKEN_EMU128 1  // makes the fallback truly scalar with every compiler
#define HWY_DISABLED_TARGETS (~(HWY_AVX3_DL | HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_SCALAR))
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/sieve/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace primeherd::sieve::HWY_NAMESPACE {
namespace {

#include "common/sieve/lanes.inl"

// What two tiers share.
#include "common/sieve/large_primes.inl"
// The tiers.
#include "common/sieve/bucket_tier.inl"
#include "common/sieve/counting.inl"
#include "common/sieve/indexed_tier.inl"
#include "common/sieve/medium_tier.inl"
#include "common/sieve/pattern_tier.inl"
#include "common/sieve/small_tier.inl"
// What becomes of the survivors.
#include "common/sieve/survivors.inl"

// Miller–Rabin: the arithmetic that suits this target, and then the test.
#include "common/sieve/primality_group.inl"
#if HWY_TARGET == HWY_AVX3_DL
#include "common/sieve/ifma.inl"
#include "common/sieve/limbs.inl"
#include "common/sieve/primality_ifma.inl"
#elif HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
#include "common/sieve/limbs.inl"
#include "common/sieve/primality_vector.inl"
#else
#include "common/sieve/primality_scalar.inl"
#endif
#include "common/sieve/primality.inl"

constexpr Kernels kKernels{find_first_hits,
                           lay_patterns,
                           strike_small,
                           strike_medium,
                           find_phase_keys,
                           strike_candidates,
                           file_run,
                           strike_bucket,
                           count_survivors,
                           count_cells,
                           find_survivors,
                           multiply_modulo,
                           order_survivors,
                           largest_step,
                           keep_strong_probable_primes,
                           HWY_TARGET == HWY_AVX3_DL,
                           laid_patterns_for(kVectorBytes)};

}  // namespace
}  // namespace primeherd::sieve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace primeherd {
namespace sieve {
namespace {

struct Target {
  const char* name;
  const Kernels* kernels;
  bool supported;
};

/// Best first. The last runs anywhere.
std::vector<Target> detect_targets() {
  std::vector<Target> targets;
#if HWY_TARGETS & HWY_AVX2
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  const bool vbmi2 = avx512 && __builtin_cpu_supports("avx512vbmi") &&
                     __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512bitalg") &&
                     __builtin_cpu_supports("avx512vpopcntdq") && __builtin_cpu_supports("avx512ifma");
  targets.push_back({"AVX512-VBMI2", &N_AVX3_DL::kKernels, vbmi2});
  targets.push_back({"AVX512", &N_AVX3::kKernels, avx512});
  targets.push_back({"AVX2", &N_AVX2::kKernels, avx2});
#endif
#if HWY_TARGETS & HWY_NEON
  targets.push_back({"NEON", &N_NEON::kKernels, true});
#endif
  targets.push_back({"scalar", &N_SCALAR::kKernels, true});
  return targets;
}

const std::vector<Target>& targets() {
  static const auto& all = *lasting(detect_targets());
  return all;
}

std::atomic<std::size_t> best_allowed = 0;

const Target& active_target() {
  std::size_t index = best_allowed;
  while (!targets()[index].supported) ++index;
  return targets()[index];
}

}  // namespace

const Kernels& active_kernels() { return *active_target().kernels; }

std::vector<std::string> supported_vector_targets() {
  std::vector<std::string> names;
  for (const Target& target : targets()) {
    if (target.supported) names.emplace_back(target.name);
  }
  return names;
}

}  // namespace sieve

std::string vector_target() { return sieve::active_target().name; }

void limit_vector_target(const std::string& name) {
  std::string names;
  for (std::size_t i = 0; i < sieve::targets().size(); ++i) {
    if (strcasecmp(sieve::targets()[i].name, name.c_str()) == 0) {
      sieve::best_allowed = i;
      return;
    }
    names.append(i == 0 ? "" : ", ").append(sieve::targets()[i].name);
  }
  throw InputError("there is no vector target '" + name + "': choose from " + names);
}

}  // namespace primeherd
#endif
