#include "common/sieve/ordered_primes.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace primeherd::sieve {
namespace {

constexpr u64 kWordsPerBatch = kOrderedRows / 64;

/// Less than this does not repay starting a thread.
constexpr u64 kLeastWidthPerThread = u64{1} << 28;
/// How much longer an integer may take in a part than in the widest one that fits.
constexpr double kStartUpAllowance = 1.06;

/// An odd number of cache lines, so that the same row of all planes does not compete for one set of a cache.
u64 stride_words(u64 batches) { return (batches | 1) * kWordsPerBatch; }

/// What is looked up to put the planes of a wheel in order.
struct PlaneOrder {
  /// For each residue, its place among the ascending ones.
  std::array<u8, kLargestOrderedModulus + 2> places{};
  std::array<ResidueTable, plane_count(kLargestOrderedModulus) / 8> residues{};

  explicit PlaneOrder(u32 modulus) {
    std::vector<u32> ascending = Wheel::of(modulus).residues;
    std::sort(ascending.begin(), ascending.end());
    for (std::size_t place = 0; place < ascending.size(); ++place) {
      places[ascending[place]] = static_cast<u8>(place);
      for (u32 byte = 0, bit = 1U << place % 8; byte < 256; ++byte) {
        if ((byte & bit) == 0) continue;
        residues[place / 8][byte][std::popcount(byte & (bit - 1))] = static_cast<u8>(ascending[place]);
      }
    }
  }

  static const PlaneOrder& of(u32 modulus) {
    if (modulus == kWheels[0]) {
      static const PlaneOrder least(kWheels[0]);
      return least;
    }
    static const PlaneOrder largest(kLargestOrderedModulus);
    return largest;
  }
};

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
    const std::size_t plane = PlaneOrder::of(planes_.modulus).places[distance - first_row * planes_.modulus];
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
  planes_ = {memory.at<u64>(), stride_words(batch_count_), plane_count(wheel.modulus), wheel.modulus,
             PlaneOrder::of(wheel.modulus).residues.data()};

  plan.chunk_rows = round_up(plan.chunk_rows, 64U);  // no two threads may share a word
  engine.run(plan, interval, meter,
             [&] { return std::make_unique<Collector>(planes_, memory.at<u64>(), base_); });
}

PrimeBatch OrderedPrimes::batch(u64 index, std::span<u32, kMostOffsets> room) const {
  AllPlanes planes = planes_;
  planes.words += index * kWordsPerBatch;
  const u128 base = base_ + u128{index} * batch_width();
  const u32* begin = room.data();
  const u32* end = begin + kernels_->order_survivors(planes, room.data());
  // The bits outside the interval mean nothing.
  if (index == 0) begin = std::lower_bound(begin, end, interval_.begin - base);
  if (index + 1 == batch_count_) end = std::lower_bound(begin, end, interval_.end - base);
  return {base, {begin, end}};
}

u64 OrderedSieve::part_width(u128 height, u128 most_width, SieveOptions options) {
  // Two thirds of the budget are left to the engine.
  const auto widest = static_cast<u64>(std::min<u128>(most_width, options.memory_bytes / 3 * kWheels[0]));
  u64 width = kLeastWidthPerThread * options.threads;
  if (widest <= width) return widest;
  const auto seconds_per_integer = [&](u64 candidate) {
    return part_seconds(height, candidate, options) / static_cast<double>(candidate);
  };
  const double good_enough = kStartUpAllowance * seconds_per_integer(widest);
  while (width < widest && seconds_per_integer(width) > good_enough) width *= 2;
  return std::min(width, widest);
}

double OrderedSieve::part_seconds(u128 height, u64 width, SieveOptions options) {
  const u64 plane_bytes = std::min(OrderedPrimes::bytes_for(width), options.memory_bytes);
  const Request request{.end = height + width,
                        .width = width,
                        .threads = options.threads,
                        .memory_bytes = options.memory_bytes - plane_bytes,
                        .largest_modulus = kLargestOrderedModulus};
  return choose_plan(request).seconds;
}

Interval OrderedSieve::first_part(Interval rest, u128 most_width) const {
  const u64 widest = part_width(rest.begin, std::min(most_width, rest.width()), options_);
  const u128 width = divide_up(rest.width(), divide_up<u128>(rest.width(), widest));
  return {rest.begin, end_of_first_part({rest.begin, rest.begin + width})};
}

Plan OrderedSieve::prepare(Interval part) {
  const u64 needed_bytes = std::max(plane_bytes_, OrderedPrimes::bytes_for(static_cast<u64>(part.width())));
  const Request request{.end = part.end,
                        .width = part.width(),
                        .sink_bytes = reader_bytes_,
                        .largest_modulus = kLargestOrderedModulus};
  const Plan plan = sieve::prepare(engine_, request, options_, Buffer::footprint(needed_bytes));
  if (needed_bytes > plane_bytes_) {
    // The old and the new need not fit in memory together.
    planes_ = {};
    plane_bytes_ = 0;
    planes_ = Buffer(needed_bytes);
    plane_bytes_ = needed_bytes;
  }
  return plan;
}

}  // namespace primeherd::sieve
