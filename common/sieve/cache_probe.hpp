#pragma once
// The cost model's times are those of one CPU, but only one of them changes a plan by much: whether the plane
// that the indexed tier strikes stays in L3. A virtual machine shares that cache with strangers, so its
// stated size says little. This measures it instead.

#include <functional>

#include "common/sieve/plan.hpp"

namespace primeherd::sieve {

/// Planes of up to this size are taken to stay in a cache on every CPU.
inline constexpr u64 kSurelyCachedBytes = u64{3} << 19;

/// How many times as long a random strike takes now in a bitmap of this size as in one of kSurelyCachedBytes.
/// It allocates the bitmap, and takes about 10 ms.
double measure_strike_slowdown(u64 bytes);

/// `choose_plan`, but a long plan with large planes must first pass the measurement. Where it does not, the
/// model is told of a smaller cache.
Plan choose_measured_plan(Request request, const std::function<double(const Plan&)>& slowdown_of);

}  // namespace primeherd::sieve
