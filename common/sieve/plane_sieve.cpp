#include "common/sieve/plane_sieve.hpp"

#include <algorithm>

namespace primeherd::sieve {
namespace {

u64 segment_bytes(const Geometry& geometry, u64 most_rows) {
  return std::min<u64>(geometry.segment_bytes, bitmap_bytes(most_rows));
}

u64 offset_bytes(u64 primes) { return (primes + kMaxLanes) * sizeof(u32); }

}  // namespace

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
      small_count_(sieving.primes.count_up_to(std::min(sieving.limit, sieving.geometry.small_limit))),
      prime_count_(sieving.primes.count_up_to(sieving.limit)),
      memory_(segment_bytes(sieving.geometry, most_rows) + offset_bytes(prime_count_)),
      offsets_(memory_.at<u32>(segment_bytes(sieving.geometry, most_rows))),
      pattern_positions_(sieving.wheel.patterns.size()) {}

u64 PlaneSieve::footprint(const Geometry& geometry, u32 limit, u64 most_rows) {
  return Buffer::footprint(segment_bytes(geometry, most_rows) + offset_bytes(most_primes_up_to(limit)));
}

void PlaneSieve::start(u32 residue, u128 first_row, u32 rows) {
  first_number_ = first_row * sieving_.wheel.modulus + residue;
  rows_ = rows;
  sieved_rows_ = 0;
  for (std::size_t i = 0; i < pattern_positions_.size(); ++i) {
    const Pattern& pattern = sieving_.wheel.patterns[i];
    pattern_positions_[i] = static_cast<u32>(first_number_ * pattern.phase_factor % pattern.period);
  }
  kernels_.find_first_hits({sieving_.primes.primes(), offsets_, prime_count_}, sieving_.primes.shifts(),
                           first_row, residue);
}

Segment PlaneSieve::next(const u8* plane) {
  const Geometry& geometry = sieving_.geometry;
  const u32 modulus = sieving_.wheel.modulus;
  const u32 rows = std::min(rows_ - sieved_rows_, geometry.segment_rows());
  const auto bytes = static_cast<u32>(bitmap_bytes(rows));
  const u32* primes = sieving_.primes.primes();

  for (u32 byte = 0; byte < bytes; byte += geometry.block_bytes) {
    const u32 block_bytes = std::min(geometry.block_bytes, bytes - byte);
    const u8* start = plane != nullptr ? plane + sieved_rows_ / 8 + byte : nullptr;
    kernels_.lay_patterns(memory_.at(byte), block_bytes, start, sieving_.wheel.patterns,
                          pattern_positions_.data());
    kernels_.strike_strides(memory_.at(byte), block_bytes * 8, {primes, offsets_, small_count_});
  }
  kernels_.strike_strides(memory_.at(), bytes * 8,
                          {primes + small_count_, offsets_ + small_count_, prime_count_ - small_count_});

  const Segment segment{memory_.at<u64>(), rows, modulus, first_number_ + u64{sieved_rows_} * modulus};
  sieved_rows_ += rows;
  return segment;
}

}  // namespace primeherd::sieve
