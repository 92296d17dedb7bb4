#include "common/sieve/segment_sieve.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

#include "common/sieve/base_primes.hpp"

namespace primeherd::sieve {
namespace {

u32 margin_bytes(const Geometry& geometry, u32 limit) {
  return round_up(std::min(limit, geometry.small_limit), kTileBytes);
}

u64 bytes_with_margins(const Geometry& geometry, u32 limit, u64 most_rows) {
  return std::min<u64>(geometry.segment_bytes, bitmap_bytes(most_rows)) + 2 * margin_bytes(geometry, limit);
}

u64 offsets_per_series(u32 limit) { return round_up<u64>(most_primes_up_to(limit), kMaxLanes) + kMaxLanes; }

u64 buffer_bytes(const Geometry& geometry, u32 limit, u64 most_rows, std::size_t series) {
  return bytes_with_margins(geometry, limit, most_rows) + series * offsets_per_series(limit) * sizeof(u32);
}

}  // namespace

SegmentSieve::SegmentSieve(const Geometry& geometry, u32 limit, u64 most_rows,
                           std::span<const Pattern> patterns, std::size_t series)
    : geometry_(geometry),
      patterns_(patterns),
      margin_bytes_(margin_bytes(geometry, limit)),
      offsets_per_series_(offsets_per_series(limit)),
      memory_(buffer_bytes(geometry, limit, most_rows, series)),
      segment_(memory_.at(margin_bytes_)),
      offsets_(memory_.at<u32>(bytes_with_margins(geometry, limit, most_rows))),
      pattern_positions_(patterns.size() + kMaxLanes) {}

u64 SegmentSieve::footprint(const Geometry& geometry, u32 limit, u64 most_rows, std::size_t series) {
  return Buffer::footprint(buffer_bytes(geometry, limit, most_rows, series)) +
         2 * series * sizeof(SmallPrime) * most_primes_up_to(margin_bytes(geometry, limit));
}

void SegmentSieve::start(u32 rows, const u8* struck) {
  struck_ = struck;
  rows_ = rows;
  sieved_rows_ = 0;
  series_.clear();
  for (std::vector<SmallPrime>& primes : small_primes_) primes.clear();
}

Strides SegmentSieve::new_strides(const u32* primes, std::size_t count) const {
  return {primes, offsets_ + series_.size() * offsets_per_series_, count};
}

void SegmentSieve::add_strides(Strides strides) {
  const auto count_up_to = [&](u32 limit) -> std::size_t {
    return std::upper_bound(strides.primes, strides.primes + strides.count, limit) - strides.primes;
  };
  const auto between = [&](std::size_t begin, std::size_t end) {
    return Strides{strides.primes + begin, strides.offsets + begin, end - begin};
  };
  const std::size_t small_count = count_up_to(geometry_.small_limit);
  const std::size_t block_count = count_up_to(geometry_.block_limit);
  series_.push_back({between(small_count, block_count), between(block_count, strides.count)});

  for (std::size_t i = 0; i < small_count; ++i) {
    // Step back to the hit on bit 0 of a byte. An odd number is its own inverse modulo 8.
    const u32 prime = strides.primes[i];
    const auto hit = static_cast<std::int32_t>(strides.offsets[i] - strides.offsets[i] * prime % 8 * prime);
    add_small_prime({prime, hit / 8});
  }
}

SievedRows SegmentSieve::next() {
  const u32 rows = std::min(rows_ - sieved_rows_, geometry_.segment_rows());
  const auto bytes = static_cast<u32>(bitmap_bytes(rows));

  for (u32 byte = 0; byte < bytes; byte += geometry_.block_bytes) {
    const u8* start = struck_ != nullptr ? struck_ + sieved_rows_ / 8 + byte : nullptr;
    kernels_.lay_patterns(segment_ + byte, std::min(geometry_.block_bytes, bytes - byte), start, patterns_,
                          pattern_positions_.data());
  }
  if (sieved_rows_ != 0) {
    u8* const overrun = segment_ + geometry_.segment_bytes;
    std::transform(overrun, overrun + margin_bytes_, segment_, segment_, std::bit_or<u8>());
  }
  std::memset(segment_ + bytes, 0, margin_bytes_);
  for (u32 byte = 0; byte < bytes; byte += geometry_.block_bytes) {
    const u32 block_bytes = std::min(geometry_.block_bytes, bytes - byte);
    kernels_.strike_small(segment_ + byte, block_bytes, small_primes_);
    for (const Series& series : series_)
      kernels_.strike_medium(segment_ + byte, block_bytes * 8, series.by_block);
  }
  for (const Series& series : series_) kernels_.strike_medium(segment_, bytes * 8, series.by_segment);

  const SievedRows sieved{memory_.at<u64>(margin_bytes_), sieved_rows_, rows};
  sieved_rows_ += rows;
  return sieved;
}

}  // namespace primeherd::sieve
