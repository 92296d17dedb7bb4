#include "common/sieve/gaps/ordered_primes.hpp"

#include <algorithm>
#include <cstring>

namespace primeherd::sieve {
namespace {

constexpr u64 kWordsPerBatch = kOrderedRows / 64;

/// An odd number of cache lines, so that the same row of all planes does not compete for one set of a cache.
u64 stride_words(u64 batches) { return (batches | 1) * kWordsPerBatch; }

/// Copies segments to their place in the planes.
class Collector : public SegmentSink {
 public:
  Collector(const AllPlanes& planes, u64* words, u128 base) : planes_(planes), words_(words), base_(base) {}

  void take(const Segment& first, const Segment& second) override {
    collect(first);
    collect(second);
  }

 private:
  void collect(const Segment& segment) {
    const auto distance = static_cast<u64>(segment.first_number - base_);
    const u64 first_row = (distance - 2) / planes_.modulus;
    const u8* const residues = planes_.residues;
    const std::size_t plane =
        std::find(residues, residues + planes_.count, distance - first_row * planes_.modulus) - residues;
    std::memcpy(words_ + plane * planes_.stride_words + first_row / 64, segment.words,
                divide_up(segment.rows, 64U) * sizeof(u64));
  }

  const AllPlanes& planes_;
  u64* words_;
  u128 base_;
};

}  // namespace

u64 OrderedPrimes::bytes_for(u64 width) {
  const auto bytes = [&](u32 modulus) {
    return plane_count(modulus) * stride_words(width / modulus / kOrderedRows + 2) * sizeof(u64);
  };
  constexpr u64 kPrefetchedBytes = 2 * kOrderedRows / 8;
  return std::max(bytes(kWheels[0]), bytes(kLargestOrderedModulus)) + kPrefetchedBytes;
}

OrderedPrimes::OrderedPrimes(Engine& engine, Plan plan, Interval interval, const Buffer& memory, Meter& meter)
    : interval_(interval) {
  const Wheel& wheel = Wheel::of(plan.modulus);
  const u128 first_row = wheel.row_of(interval.begin);
  base_ = first_row * wheel.modulus;
  batch_count_ = static_cast<u64>(wheel.row_of(interval.end - 1) - first_row) / kOrderedRows + 1;
  std::vector<u32> ascending = wheel.residues;
  std::sort(ascending.begin(), ascending.end());
  for (std::size_t i = 0; i < ascending.size(); ++i) residues_.at(i) = static_cast<u8>(ascending[i]);
  planes_ = {memory.at<u64>(), stride_words(batch_count_), plane_count(wheel.modulus), wheel.modulus,
             residues_.data()};

  plan.chunk_rows = round_up(plan.chunk_rows, 64U);  // no two threads may share a word
  engine.run(plan, interval, meter,
             [&] { return std::make_unique<Collector>(planes_, memory.at<u64>(), base_); });
}

PrimeBatch OrderedPrimes::batch(u64 index, std::span<u32, kMostOffsets> room) const {
  AllPlanes planes = planes_;
  planes.words += index * kWordsPerBatch;
  const u128 base = base_ + u128{index} * batch_width();
  const u32* begin = room.data();
  const u32* end = begin + kernels_.order_survivors(planes, room.data());
  // The bits outside the interval mean nothing.
  if (index == 0) begin = std::lower_bound(begin, end, interval_.begin - base);
  if (index + 1 == batch_count_) end = std::lower_bound(begin, end, interval_.end - base);
  return {base, {begin, end}};
}

}  // namespace primeherd::sieve
