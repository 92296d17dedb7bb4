#include "common/sieve/plane_sieve.hpp"

namespace primeherd::sieve {

RowRange Segment::rows_within(Interval interval) const {
  const auto rows_below = [&](u128 bound) {
    if (bound <= first_number) return 0U;
    if (bound >= number_at(rows)) return rows;
    return static_cast<u32>(divide_up<u64>(static_cast<u64>(bound - first_number), modulus));
  };
  return {rows_below(interval.begin), rows_below(interval.end)};
}

PlaneSieve::PlaneSieve(const Sieving& sieving, u64 most_rows)
    : sieving_(sieving),
      prime_count_(sieving.primes.count_up_to(sieving.limit)),
      segments_(sieving.geometry, sieving.limit, most_rows,
                std::span(sieving.wheel.patterns).first(kernels_.laid_patterns), 1) {}

u64 PlaneSieve::footprint(const Geometry& geometry, u32 limit, u64 most_rows) {
  return SegmentSieve::footprint(geometry, limit, most_rows, 1);
}

void PlaneSieve::start(u32 residue, u128 first_row, u32 rows, const u8* struck) {
  first_number_ = first_row * sieving_.wheel.modulus + residue;
  segments_.start(rows, struck);
  for (std::size_t i = 0; i < kPatternCount; ++i) {
    const Pattern& pattern = sieving_.wheel.patterns[i];
    const auto position = static_cast<u32>(first_number_ * pattern.phase_factor % pattern.period);
    if (i < kernels_.laid_patterns) {
      segments_.pattern_positions()[i] = position;
    } else {
      // It has one prime, which is its period, and whose round begins where the pattern does.
      segments_.add_small_prime({pattern.period, -static_cast<std::int32_t>(position)});
    }
  }
  const Strides strides = segments_.new_strides(sieving_.primes.primes(), prime_count_);
  kernels_.find_first_hits(strides, sieving_.primes.shifts(), first_row, residue);
  segments_.add_strides(strides);
}

Segment PlaneSieve::next() {
  const SievedRows sieved = segments_.next();
  const u32 modulus = sieving_.wheel.modulus;
  return {sieved.words, sieved.rows, modulus, first_number_ + u64{sieved.first_row} * modulus};
}

}  // namespace primeherd::sieve
