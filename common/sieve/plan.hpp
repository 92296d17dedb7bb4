#pragma once

#include "common/numbers/interval.hpp"
#include "common/sieve/tuning.hpp"

namespace primeherd::sieve {

/// Where the primes beyond `Geometry::medium_limit` come from.
enum class LargePrimes {
  /// There are none.
  kNone,
  /// From a table that is kept between calls. Each thread strikes a pair of planes of its own.
  kStored,
  /// They are sieved again for each chunk, all of whose planes the threads strike together.
  kStreamed,
};

/// The predicted seconds for each unit of work, by which progress is measured.
struct Rates {
  double per_row = 0;
  double per_sieving_row = 0;
  double per_large_prime = 0;
  double per_large_hit = 0;
  double per_tested_number = 0;
};

/// How to sieve an interval. Every plan gives the same result.
struct Plan {
  Geometry geometry;
  u32 modulus = kWheels[0];
  /// Sieve with the primes up to here. If that is short of the root, Miller–Rabin tests the survivors.
  u64 limit = 0;
  LargePrimes large_primes = LargePrimes::kNone;
  /// The rows are cut into chunks of this many. A thread's unit of work is two planes of one chunk.
  u32 chunk_rows = 1;
  /// A power of two, at least 512.
  u32 bucket_bytes = 512;
  unsigned threads = 1;

  Rates rates;
  /// Predicted, summed over all threads.
  double seconds = 0;

  [[nodiscard]] u32 base_limit() const {
    return limit < geometry.medium_limit ? static_cast<u32>(limit) : geometry.medium_limit;
  }
};

/// The limit of a full sieve. It reaches 2 beyond the last number, for its twin.
inline u64 full_limit(Interval interval) { return isqrt(interval.end + 1); }

/// What a table of large primes holds.
struct TableExtent {
  u32 modulus = 0;
  u64 limit = 0;

  [[nodiscard]] bool serves(const Plan& plan) const { return modulus == plan.modulus && limit >= plan.limit; }
};

struct Request {
  Interval interval;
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
};

/// The plan that is predicted to finish first among those that fit the memory.
Plan choose_plan(const Request& request);

}  // namespace primeherd::sieve
