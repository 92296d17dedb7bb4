#include "common/combinatorial/classes/leaf_adder.hpp"

#include <utility>

namespace primeherd::combinatorial::classes {
namespace {

constexpr u64 kRankBytes = (kSegmentWords + 1) * sizeof(Row);

}  // namespace

LeafAdder::LeafAdder(const Sizes& sizes) : sizes_(sizes), before_(kRankBytes) {}

u64 LeafAdder::footprint() {
  return Buffer::footprint(kRankBytes) + sizeof(RowSums) + 2 * kFilterBatch * sizeof(Place);
}

const Row& LeafAdder::rank(const Bitmap& segment, u32 bytes) {
  segment_ = segment;
  kernels_.rank(segment.words, bytes / sizeof(u32), before_.at<Row>());
  return before_.at<Row>()[bytes / sizeof(u32)];
}

template <typename Add>
void LeafAdder::add_batches(Run run, u64 low, const Add& add) {
  const Precision precision = precision_for(run.last_m, sizes_);
  for (std::size_t left = run.count; left > 0; left -= run.count, run.entries += run.count) {
    run.count = std::min<std::size_t>(left, kFilterBatch);
    if (leaves_ + run.count > RowSums::kMostLeaves) empty_rows();
    leaves_ += static_cast<u32>(run.count);
    plain_kernels_.locate(run, low, precision, places_.at<Place>());
    add(run);
  }
}

void LeafAdder::add(const Run& run, u64 leader, i64 weight, Counts& weights) {
  const auto index =
      static_cast<u32>(std::ranges::find(RowSums::kWeights, weight) - RowSums::kWeights.begin());
  add_batches(run, segment_.low, [&](const Run& batch) {
    kernels_.add_ranked({batch, places_.at<Place>(), class_of(leader), index}, segment_.words,
                        before_.at<Row>(), *rows_.at<RowSums>(), weights);
  });
}

void LeafAdder::add(const Run& run, u64 leader, const ClassStrikes& sieve, Counts& weights) {
  add_batches(run, sieve.segment.low, [&](const Run& batch) {
    kernels_.add_by_lines({batch, places_.at<Place>(), class_of(leader), 0}, sieve, *rows_.at<RowSums>(),
                          weights);
  });
}

void LeafAdder::empty_rows() {
  if (std::exchange(leaves_, 0) == 0) return;
  auto& slots = rows_.at<RowSums>()->slots;
  for (Class of = 0; of < kClassCount; ++of) {
    Counts counts;
    for (std::size_t index = 0; index < RowSums::kWeights.size(); ++index) {
      const RowSums::Slot slot = std::exchange(slots[index * kClassCount + of], {});
      const i64 weight = RowSums::kWeights[index];
      for (std::size_t i = 0; i < kClassCount / 2; ++i) {
        counts[2 * i] += weight * (slot.pairs[i] - (slot.uppers[i] << 16));
        counts[2 * i + 1] += weight * slot.uppers[i];
      }
    }
    sum_.add_times(1, of, counts);
  }
}

Totals LeafAdder::take() {
  empty_rows();
  return std::exchange(sum_, {});
}

}  // namespace primeherd::combinatorial::classes
