#include "common/sieve/plane_sieve.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

namespace primeherd::sieve {
namespace {

u32 margin_bytes(const Geometry& geometry, u32 limit) {
  return round_up(std::min(limit, geometry.small_limit), kTileBytes);
}

u64 bytes_with_margins(const Geometry& geometry, u32 limit, u64 most_rows) {
  return std::min<u64>(geometry.segment_bytes, bitmap_bytes(most_rows)) + 2 * margin_bytes(geometry, limit);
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
      block_count_(sieving.primes.count_up_to(std::min(sieving.limit, sieving.geometry.block_limit))),
      prime_count_(sieving.primes.count_up_to(sieving.limit)),
      margin_bytes_(margin_bytes(sieving.geometry, sieving.limit)),
      memory_(bytes_with_margins(sieving.geometry, sieving.limit, most_rows) + offset_bytes(prime_count_)),
      segment_(memory_.at(margin_bytes_)),
      offsets_(memory_.at<u32>(bytes_with_margins(sieving.geometry, sieving.limit, most_rows))),
      pattern_positions_(sieving.wheel.patterns.size()) {}

u64 PlaneSieve::footprint(const Geometry& geometry, u32 limit, u64 most_rows) {
  return Buffer::footprint(bytes_with_margins(geometry, limit, most_rows) +
                           offset_bytes(most_primes_up_to(limit))) +
         2 * sizeof(SmallPrime) * most_primes_up_to(margin_bytes(geometry, limit));
}

void PlaneSieve::start(u32 residue, u128 first_row, u32 rows, const u8* struck) {
  struck_ = struck;
  first_number_ = first_row * sieving_.wheel.modulus + residue;
  rows_ = rows;
  sieved_rows_ = 0;
  for (std::size_t i = 0; i < pattern_positions_.size(); ++i) {
    const Pattern& pattern = sieving_.wheel.patterns[i];
    pattern_positions_[i] = static_cast<u32>(first_number_ * pattern.phase_factor % pattern.period);
  }
  kernels_.find_first_hits(strides(0, prime_count_), sieving_.primes.shifts(), first_row, residue);

  for (std::vector<SmallPrime>& primes : small_primes_) primes.clear();
  for (std::size_t i = 0; i < small_count_; ++i) {
    // Step back to the hit on bit 0 of a byte. An odd number is its own inverse modulo 8.
    const u32 prime = sieving_.primes.primes()[i];
    const auto hit = static_cast<std::int32_t>(offsets_[i] - offsets_[i] * prime % 8 * prime);
    small_primes_[prime % 8 / 2].push_back({prime, hit / 8});
  }
}

Segment PlaneSieve::next() {
  const Geometry& geometry = sieving_.geometry;
  const u32 modulus = sieving_.wheel.modulus;
  const u32 rows = std::min(rows_ - sieved_rows_, geometry.segment_rows());
  const auto bytes = static_cast<u32>(bitmap_bytes(rows));

  for (u32 byte = 0; byte < bytes; byte += geometry.block_bytes) {
    const u8* start = struck_ != nullptr ? struck_ + sieved_rows_ / 8 + byte : nullptr;
    kernels_.lay_patterns(segment_ + byte, std::min(geometry.block_bytes, bytes - byte), start,
                          sieving_.wheel.patterns, pattern_positions_.data());
  }
  if (sieved_rows_ != 0) {
    u8* const overrun = segment_ + geometry.segment_bytes;
    std::transform(overrun, overrun + margin_bytes_, segment_, segment_, std::bit_or<u8>());
  }
  std::memset(segment_ + bytes, 0, margin_bytes_);
  for (u32 byte = 0; byte < bytes; byte += geometry.block_bytes) {
    const u32 block_bytes = std::min(geometry.block_bytes, bytes - byte);
    kernels_.strike_small(segment_ + byte, block_bytes, small_primes_);
    kernels_.strike_medium(segment_ + byte, block_bytes * 8, strides(small_count_, block_count_));
  }
  kernels_.strike_medium(segment_, bytes * 8, strides(block_count_, prime_count_));

  const Segment segment{memory_.at<u64>(margin_bytes_), rows, modulus,
                        first_number_ + u64{sieved_rows_} * modulus};
  sieved_rows_ += rows;
  return segment;
}

}  // namespace primeherd::sieve
