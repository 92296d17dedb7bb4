#pragma once

#include <algorithm>

#include "common/numbers/interval.hpp"
#include "common/sieve/kernels.hpp"

namespace primeherd::sieve {

/// Where the primes beyond the medium tier come from.
enum class LargePrimes {
  /// There are none.
  kNone,
  /// From a table that is kept between calls. The indexed tier sorts them for each chunk.
  kIndexed,
  /// They are sieved again for each chunk, all of whose planes are in memory for the bucket tier.
  kStreamed,
};

/// The predicted seconds for each unit of work, by which progress is measured.
struct Rates {
  double per_row = 0;
  double per_sieving_row = 0;
  double per_large_prime = 0;
  double per_large_visit = 0;
  double per_large_hit = 0;
  double per_bucket = 0;
  double per_tested_number = 0;
};

/// How to sieve an interval. Every plan gives the same result.
struct Plan {
  Geometry geometry;
  u32 modulus = kWheels[0];
  /// Sieve with the primes up to here. If that is short of the root, Miller–Rabin tests the survivors.
  u64 limit = 0;
  LargePrimes large_primes = LargePrimes::kNone;
  /// The rows are cut into chunks of this many.
  u32 chunk_rows = 1;
  /// A power of two, at least 512.
  u32 bucket_bytes = 512;
  unsigned threads = 1;

  Rates rates;
  /// Predicted, summed over all threads.
  double seconds = 0;

  /// A thread's unit of work is this many rows of a pair of planes.
  [[nodiscard]] u32 unit_rows() const {
    return large_primes == LargePrimes::kStreamed
               ? std::min(chunk_rows, kStreamedUnitSegments * geometry.segment_rows())
               : chunk_rows;
  }

  /// Where the medium tier ends.
  [[nodiscard]] u32 base_limit() const {
    const u32 most = large_primes == LargePrimes::kIndexed ? kIndexedFrom : kMediumLimit;
    return static_cast<u32>(std::min<u64>(limit, most));
  }
};

/// The limit of a full sieve for an interval with this end. It reaches 2 beyond the last number, for its
/// twin.
inline u64 full_limit(u128 end) { return isqrt(end + 1); }

/// What a table of large primes holds.
struct TableExtent {
  u32 modulus = 0;
  u64 limit = 0;

  [[nodiscard]] bool serves(const Plan& plan) const { return modulus == plan.modulus && limit >= plan.limit; }
};

/// What a plan depends on.
struct Request {
  /// Of the interval.
  u128 end = 0;
  u128 width = 0;
  unsigned threads = 1;
  u64 memory_bytes = 0;
  /// What each thread's sink allocates.
  u64 sink_bytes = 0;
  /// How many counts each plane adds to a table, over the whole interval.
  double cells_per_plane = 0;
  u32 largest_modulus = kWheels.back();
  /// The table that is there already.
  TableExtent table;
  Geometry geometry = this_cpu_geometry();
  /// The part of L3 that a thread can count on.
  u64 l3_bytes = u64{7} << 20;
  bool has_ifma = active_kernels().has_ifma;

  /// An upper bound on the rows that the interval touches.
  [[nodiscard]] u128 rows(u32 modulus) const { return width / modulus + 2; }
};

/// The plan that is predicted to finish first among those that fit the memory.
Plan choose_plan(const Request& request);

}  // namespace primeherd::sieve
