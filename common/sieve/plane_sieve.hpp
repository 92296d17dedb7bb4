#pragma once

#include "common/numbers/interval.hpp"
#include "common/sieve/base_primes.hpp"
#include "common/sieve/segment_sieve.hpp"

namespace primeherd::sieve {

/// Consecutive rows of one plane. A set bit is a composite; the bits beyond `rows` mean nothing.
struct Segment {
  u64* words = nullptr;
  u32 rows = 0;
  u32 modulus = 0;
  u128 first_number = 0;

  [[nodiscard]] u128 number_at(u32 row) const { return first_number + u64{row} * modulus; }
  /// The rows whose numbers lie in the interval.
  [[nodiscard]] RowRange rows_within(Interval interval) const;
};

/// What all planes of one computation have in common.
struct Sieving {
  const Geometry& geometry;
  const Wheel& wheel;
  const BasePrimes& primes;
  /// Primes up to here are used, and those up to kPatternLimit in any case.
  u32 limit;
};

/// Runs the pattern, small and medium tiers along one plane at a time. It strikes every multiple of a
/// sieving prime, the prime itself included.
class PlaneSieve {
 public:
  /// For planes of at most `most_rows` rows.
  PlaneSieve(const Sieving& sieving, u64 most_rows);

  static u64 footprint(const Geometry& geometry, u32 limit, u64 most_rows);

  /// `struck`, unless null, holds earlier strikes for these rows, in whole tiles.
  void start(u32 residue, u128 first_row, u32 rows, const u8* struck = nullptr);
  [[nodiscard]] bool done() const { return segments_.done(); }

  /// Sieves the next segment, which is valid until the next call.
  Segment next();

 private:
  const Kernels& kernels_ = active_kernels();
  Sieving sieving_;
  std::size_t prime_count_;
  SegmentSieve segments_;
  u128 first_number_ = 0;
};

}  // namespace primeherd::sieve
