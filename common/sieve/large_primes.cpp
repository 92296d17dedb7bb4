#include "common/sieve/large_primes.hpp"

#include <algorithm>
#include <cstring>

namespace primeherd::sieve {
namespace {

u64 rows_up_to(u64 limit, u32 modulus) { return round_up<u64>(limit / modulus + 1, 64); }
u64 plane_bytes(TableExtent extent) { return rows_up_to(extent.limit, extent.modulus) / 8; }

}  // namespace

PrimeStream::PrimeStream(const Plan& plan, u64 limit, const BasePrimes& base)
    : sieving_{plan.geometry, Wheel::of(plan.modulus), base, static_cast<u32>(isqrt(limit))},
      seconds_per_row_(plan.rates.per_sieving_row) {
  // The least primes have the most hits, so their pieces are the shortest.
  constexpr u64 kLeastPieceRows = 1 << 15;
  const u64 end = rows_up_to(limit, plan.modulus);
  cuts_.push_back(static_cast<u64>(sieving_.wheel.row_of(plan.base_limit())) / 64 * 64);
  while (cuts_.back() < end) {
    const u64 rows =
        std::min<u64>(std::max(cuts_.back() / 256 * 64, kLeastPieceRows), plan.geometry.segment_rows());
    cuts_.push_back(std::min(cuts_.back() + rows, end));
  }
}

u64 PrimeStream::footprint(const Plan& plan, u64 limit) {
  return PlaneSieve::footprint(plan.geometry, static_cast<u32>(isqrt(limit)),
                               rows_up_to(limit, plan.modulus));
}

void PrimeStream::drain(WorkQueue& pieces, Ticker& ticker, const Visitor& visit) const {
  const std::vector<u32>& residues = sieving_.wheel.residues;
  PlaneSieve sieve(sieving_, cuts_.back());
  while (const std::optional<u64> piece = pieces.take()) {
    const std::size_t plane = *piece % residues.size();
    const std::size_t cut = *piece / residues.size();
    sieve.start(residues[plane], cuts_[cut], static_cast<u32>(cuts_[cut + 1] - cuts_[cut]));
    const Segment segment = sieve.next();
    visit(plane, cuts_[cut], segment);
    ticker.add(segment.rows * seconds_per_row_);
  }
}

PrimeRun large_primes_in(const Segment& segment, const Plan& plan) {
  return {segment.words, segment.rows_within(Interval::closed(plan.base_limit() + 1, plan.limit)),
          static_cast<u64>(segment.first_number)};
}

TableExtent PrimeTable::extent_for(const Plan& plan) {
  return {plan.modulus, std::min(plan.limit + plan.limit / 32, isqrt(kMaxNumber) + 1)};
}

u64 PrimeTable::footprint(TableExtent extent) {
  return extent.limit == 0 ? 0 : Buffer::footprint(plane_count(extent.modulus) * plane_bytes(extent));
}

PrimeTable::PrimeTable(const Plan& plan, const BasePrimes& base, Meter& meter)
    : extent_(extent_for(plan)), bitmaps_(plane_count(plan.modulus) * plane_bytes(extent_)) {
  const PrimeStream stream(plan, extent_.limit, base);
  run_team(plan.threads, stream.piece_count(), meter, [&](WorkQueue& pieces, Ticker& ticker) {
    stream.drain(pieces, ticker, [&](std::size_t index, u64 first_row, const Segment& segment) {
      std::memcpy(plane(index).words + first_row / 64, segment.words, segment.rows / 8);
    });
  });
}

Segment PrimeTable::plane(std::size_t index) const {
  return {bitmaps_.at<u64>(index * plane_bytes(extent_)), static_cast<u32>(plane_bytes(extent_) * 8),
          extent_.modulus, Wheel::of(extent_.modulus).residues[index]};
}

}  // namespace primeherd::sieve
