#include "common/sieve/lister.hpp"

#include <algorithm>
#include <bit>

namespace primeherd::sieve {
namespace {

constexpr std::array<u32, 8> kResidues{7, 11, 13, 17, 19, 23, 29, 31};
/// Words of each plane that make one call of the sink: few enough that its offsets stay in the cache.
constexpr u64 kWordsPerCall = 32;
constexpr double kSecondsPerInteger = 1e-10;

/// For 64 rows, a word from each plane in the order of kResidues.
using WordGroup = std::array<u64, kResidues.size()>;

/// Copies segments to their place in the groups, with a set bit for each prime of the interval.
class Collector : public SegmentSink {
 public:
  Collector(Interval interval, u128 base, WordGroup* groups)
      : interval_(interval), base_(base), groups_(groups) {}

  void take(const Segment& first, const Segment& second) override {
    collect(first);
    collect(second);
  }

 private:
  void collect(const Segment& segment) {
    const auto distance = static_cast<u64>(segment.first_number - base_);
    const u64 first_row = (distance - 2) / kListingModulus;
    const std::size_t plane =
        std::find(kResidues.begin(), kResidues.end(), distance - first_row * kListingModulus) -
        kResidues.begin();
    const RowRange rows = segment.rows_within(interval_);
    for (u32 row = rows.begin / 64 * 64; row < rows.end; row += 64) {
      u64 primes = ~segment.words[row / 64];
      if (row < rows.begin) primes &= ~u64{0} << (rows.begin - row);
      if (rows.end - row < 64) primes &= ~(~u64{0} << (rows.end - row));
      groups_[(first_row + row) / 64][plane] = primes;
    }
  }

  Interval interval_;
  u128 base_;
  WordGroup* groups_;
};

/// Reorders the 512 bits from plane by plane to row by row, which is ascending order.
WordGroup interleave(WordGroup words) {
  // Transpose the 8×8 bytes, and then the 8×8 bits within each word.
  constexpr std::array<u64, 3> kByteMasks{0x00ff'00ff'00ff'00ff, 0x0000'ffff'0000'ffff,
                                          0x0000'0000'ffff'ffff};
  constexpr std::array<u64, 3> kBitMasks{0x00aa'00aa'00aa'00aa, 0x0000'cccc'0000'cccc, 0x0000'0000'f0f0'f0f0};
  for (u32 level = 0; level < 3; ++level) {
    const u32 span = 1U << level;
    for (u32 i = 0; i < words.size(); ++i) {
      if ((i & span) != 0) continue;
      const u64 swapped = (words[i] >> (8 * span) ^ words[i + span]) & kByteMasks[level];
      words[i] ^= swapped << (8 * span);
      words[i + span] ^= swapped;
    }
  }
  for (u32 level = 0; level < 3; ++level) {
    for (u64& word : words) {
      const u64 swapped = (word >> (7 << level) ^ word) & kBitMasks[level];
      word ^= swapped ^ swapped << (7 << level);
    }
  }
  return words;
}

u32* append_offsets(const WordGroup& group, u32 offset, u32* end) {
  static constexpr auto kOffsetOfBit = [] {
    std::array<u8, 64> offsets{};
    for (u32 bit = 0; bit < 64; ++bit)
      offsets[bit] = static_cast<u8>(bit / 8 * kListingModulus + kResidues[bit % 8]);
    return offsets;
  }();
  for (u64 word : interleave(group)) {
    for (; word != 0; word &= word - 1) *end++ = offset + kOffsetOfBit[std::countr_zero(word)];
    offset += 8 * kListingModulus;
  }
  return end;
}

u64 group_count(u64 width) { return width / kListingModulus / 64 + 2; }

}  // namespace

u64 listing_footprint(u64 width) {
  return Buffer::footprint(group_count(width) * sizeof(WordGroup)) + kWordsPerCall * 512 * sizeof(u32);
}

double listing_seconds(u64 width) { return static_cast<double>(width) * kSecondsPerInteger; }

void list_planes(Engine& engine, const Plan& plan, Interval interval, const PrimeSink& sink, Meter& meter) {
  const u128 base = Wheel::of(kListingModulus).row_of(interval.begin) * kListingModulus;
  const u64 count = group_count(static_cast<u64>(interval.width()));
  const Buffer memory(count * sizeof(WordGroup));
  auto* const groups = memory.at<WordGroup>();
  Plan aligned = plan;
  aligned.chunk_rows = round_up(plan.chunk_rows, 64U);  // no two threads may share a word
  engine.run(aligned, interval, meter, [&] { return std::make_unique<Collector>(interval, base, groups); });

  constexpr u32 kGroupWidth = 64 * kListingModulus;
  const Buffer offsets(std::min(count, kWordsPerCall) * 512 * sizeof(u32));
  for (u64 first = 0; first < count; first += kWordsPerCall) {
    meter.add(listing_seconds(kWordsPerCall * kGroupWidth));
    u32* end = offsets.at<u32>();
    for (u32 i = 0; i < std::min(kWordsPerCall, count - first); ++i) {
      end = append_offsets(groups[first + i], i * kGroupWidth, end);
    }
    if (end != offsets.at<u32>()) sink(base + first * kGroupWidth, {offsets.at<u32>(), end});
  }
}

}  // namespace primeherd::sieve
