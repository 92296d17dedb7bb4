#include "common/sieve/tuning.hpp"

#include <unistd.h>

#include <algorithm>
#include <bit>

namespace primeherd::sieve {

Geometry geometry_for(long l1_bytes, long l2_bytes) {
  constexpr long kKiB = 1024;
  const auto l1 = static_cast<u32>(l1_bytes <= 0 ? 32 * kKiB : std::clamp(l1_bytes, 16 * kKiB, 128 * kKiB));
  const auto l2 =
      static_cast<u32>(l2_bytes <= 0 ? 512 * kKiB : std::clamp(l2_bytes, 256 * kKiB, 2048 * kKiB));

  Geometry geometry;
  // The rest of each cache is for the primes and offsets that stream through it.
  geometry.block_bytes = std::bit_floor(l1);
  geometry.segment_bytes = std::bit_floor(l2 / 2);
  // With fewer than two rounds in a block, the small tier mispredicts more than it saves.
  geometry.small_limit = geometry.block_bytes / 2;
  // With fewer than two hits in a block, visiting a prime costs more than missing L1.
  geometry.block_limit = geometry.block_bytes * 4;
  return geometry;
}

const Geometry& this_cpu_geometry() {
#ifdef _SC_LEVEL1_DCACHE_SIZE
  static const Geometry geometry =
      geometry_for(sysconf(_SC_LEVEL1_DCACHE_SIZE), sysconf(_SC_LEVEL2_CACHE_SIZE));
#else
  static const Geometry geometry = geometry_for(0, 0);
#endif
  return geometry;
}

}  // namespace primeherd::sieve
