#pragma once
// The sizes that decide the kernel's speed. None of them changes a result. The timings that choose among
// plans are in cost_model.cpp.

#include <array>
#include <cstddef>
#include <cstdint>

namespace primeherd::sieve {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

/// A larger wheel leaves fewer bits to sieve, but in more planes, and each plane visits every prime.
inline constexpr std::array<u32, 4> kWheels{30, 210, 2310, 30030};

/// A pattern costs one load for each vector, and striking costs 512/p writes for as many bits.
inline constexpr u32 kPatternLimit = 512;
/// The least primes share patterns in pairs to make this number. Fewer would have periods that overflow L1.
inline constexpr std::size_t kPatternCount = 80;
/// Patterns laid in one pass over a block, beside which they must stay in L1.
inline constexpr std::size_t kPatternsPerPass = 16;
/// Narrower vectors need more loads for a pattern, so they leave the last patterns' primes to the small tier.
/// The patterns of two primes are all among the first kPatternsPerPass.
constexpr std::size_t laid_patterns_for(std::size_t vector_bytes) {
  return vector_bytes >= 64 ? kPatternCount : vector_bytes >= 32 ? 48 : 32;
}
/// Bytes laid between two wraps of a pattern's position. Segments are sieved in whole tiles.
inline constexpr u32 kTileBytes = 1024;

/// The medium tier keeps 8 bytes for each prime, and beyond this they crowd the segment out of L2.
inline constexpr u32 kMediumLimit = 1U << 22;
/// The indexed tier keeps only 2, so it takes over earlier. The primes up to here sieve all larger ones.
inline constexpr u32 kIndexedFrom = 1U << 20;

/// The 32-bit lanes of the widest vector. Arrays that vectors run over are padded by this much.
inline constexpr std::size_t kMaxLanes = 16;

/// Rows of sieving primes that the bucket tier decodes at once, so that its arrays stay in L1.
inline constexpr u32 kBatchRows = 2048;
/// A streamed chunk has few planes, so threads share them out in slices that are just worth starting.
inline constexpr u32 kStreamedUnitSegments = 4;

/// A band of the indexed tier spans this fraction of its primes' size. The least prime decides the window
/// of the whole band, so wider bands visit more primes in vain, and narrower ones have more short runs.
inline constexpr u32 kBandNarrowness = 4;
inline constexpr u32 kLeastBandRows = 512;
/// A window is visited in whole bins, which wastes about one of them.
inline constexpr u32 kBinsPerWindow = 16;
/// Keeps the bins' bounds to a small part of the index.
inline constexpr u32 kLeastBinRows = 32;

/// A row plus a stride of at most this size must fit a signed 32-bit lane.
inline constexpr u32 kMaxChunkRows = 1U << 30;

/// Numbers that Miller–Rabin takes at once. Enough that those which pass the first base still fill many
/// groups of 64, and few enough for a thread's stack.
inline constexpr std::size_t kTestBatch = 4096;

/// How a plane is cut to fit the caches, and which primes each tier takes.
struct Geometry {
  /// The part of a segment that stays in L1. A whole number of tiles.
  u32 block_bytes = 0;
  /// The part of a plane that stays in L2. A power of two.
  u32 segment_bytes = 0;
  /// Primes up to here form the small tier. At most `segment_bytes`, since they overrun by as many bytes.
  u32 small_limit = 0;
  /// Primes of the medium tier strike block by block up to here.
  u32 block_limit = 0;

  [[nodiscard]] u32 segment_rows() const { return segment_bytes * 8; }
};

/// Sizes that are unknown (0 or less) or absurd give way to safe ones.
Geometry geometry_for(long l1_bytes, long l2_bytes);

const Geometry& this_cpu_geometry();

template <typename T>
constexpr T divide_up(T value, T divisor) {
  return (value + divisor - 1) / divisor;
}

template <typename T>
constexpr T round_up(T value, T multiple) {
  return divide_up(value, multiple) * multiple;
}

}  // namespace primeherd::sieve
