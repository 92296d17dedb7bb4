#include "common/sieve/cache_probe.hpp"

#include <chrono>
#include <cstring>

namespace primeherd::sieve {
namespace {

/// Both sizes in L3 differ by about a tenth, and by a third where L2 holds most of the smaller.
constexpr double kMostSlowdown = 1.6;
/// A shorter plan would not repay the measurement.
constexpr double kLeastMeasuredSeconds = 1;

double seconds_to_strike(u32* words, u64 bytes, u32 seed) {
  constexpr u32 kStrikes = 1U << 19;
  const auto start = std::chrono::steady_clock::now();
  for (u32 i = 0, state = seed; i < kStrikes; ++i) {
    state += 0x9e37'79b9;
    const u32 mixed = (state ^ state >> 15) * 0x85eb'ca6b;
    words[mixed * (bytes / sizeof(u32)) >> 32] |= mixed;
  }
  asm volatile("" : : "r"(words) : "memory");  // or the compiler may drop strikes that nobody reads
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

double measure_strike_slowdown(u64 bytes) {
  const Buffer bitmap(std::max(bytes, kSurelyCachedBytes));
  std::memset(bitmap.at(), 0, bytes);
  // The first try also fills the cache, and any may be interrupted, so the quickest counts.
  const auto quickest = [&](u64 size) {
    double least = seconds_to_strike(bitmap.at<u32>(), size, 0);
    for (u32 seed = 1; seed < 4; ++seed)
      least = std::min(least, seconds_to_strike(bitmap.at<u32>(), size, seed));
    return least;
  };
  return quickest(bytes) / quickest(kSurelyCachedBytes);
}

Plan choose_measured_plan(Request request, const std::function<double(const Plan&)>& slowdown_of) {
  for (;;) {
    const Plan plan = choose_plan(request);
    const u64 plane_bytes = plan.chunk_rows / 8;
    const u64 smaller_cache = std::max(std::min(plane_bytes, request.l3_bytes) / 3 * 2, kSurelyCachedBytes);
    if (plan.large_primes != LargePrimes::kIndexed || plan.seconds < kLeastMeasuredSeconds ||
        plane_bytes <= smaller_cache || smaller_cache >= request.l3_bytes ||
        slowdown_of(plan) <= kMostSlowdown) {
      return plan;
    }
    request.l3_bytes = smaller_cache;
  }
}

}  // namespace primeherd::sieve
