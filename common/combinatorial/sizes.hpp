#pragma once

#include <cstdint>

namespace primeherd::combinatorial {

/// The sizes from which a count takes the paths of a large one. None of them changes a result, so tests
/// shrink them, and take those paths in whole small counts. None may be larger than it is here.
struct Sizes {
  /// The memory of a block of a table, if the budget allows as much.
  std::uint64_t block_bytes = UINT64_MAX;
  /// The numbers of a block of primes, in which the low 32 bits must identify a prime.
  std::uint64_t prime_block_span = std::uint64_t{1} << 31;
  /// The p of A are listed in pieces of this many numbers. Up to x = 4e21 there is only one.
  std::uint64_t leader_span = std::uint64_t{1} << 24;
  /// From this m on, points are computed in doubles.
  std::uint64_t least_wide_m = std::uint64_t{1} << 31;
  /// Up to here π is sieved, which is quicker than a count. At least 1000.
  std::uint64_t least_counted_pi = 10'000'000;
  /// Σ and the reflection ask for π at this many points at once. At least 8.
  std::uint32_t points_at_once = 1 << 16;
  /// Where the sieving primes go beyond this, the primes around the points come as a list from the main
  /// sieve.
  std::uint64_t most_plane_prime = std::uint64_t{1} << 22;
  /// Points are grouped in spans from here on, where their leaves change little within one.
  std::uint64_t least_spanned_point = 16'000'000;
  /// A segment with this many leaves that suit one of the tables of tiles.hpp gets that table.
  std::uint64_t least_tiled_leaves = 150'000;

  /// B runs on the main sieve for a stretch of at least this many numbers.
  std::uint64_t least_b_stretch = 200'000'000;
  /// It takes the p of its points from this many numbers at once.
  std::uint64_t b_divisor_span = std::uint64_t{1} << 27;

  /// A piece of the rough table has at most this many numbers, and at least 120.
  std::uint64_t piece_span = 7'864'320;
  /// Its entries hold this many bits of their m. At least 1.
  std::uint32_t m_bits = 30;
  /// D strikes the primes from here on a span at a time, unless they have many leaves.
  std::uint64_t least_span_prime = 48'000;
  /// The leaves that it lists ahead for a span.
  std::uint32_t queued_leaves = 1 << 18;
};

}  // namespace primeherd::combinatorial
