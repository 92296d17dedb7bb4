#include "common/combinatorial/prime_table.hpp"

#include <cstring>

namespace primeherd::combinatorial {
namespace {

/// By the Brun–Titchmarsh inequality, as Montgomery and Vaughan proved it.
u64 most_primes_in(u64 width) {
  return width < 64 ? width : static_cast<u64>(2 * real(width) / std::log(real(width))) + 1;
}

u64 most_primes_in(Range range) {
  // From 5393 on, π(n) > n / (ln n - 1) (Dusart).
  const double before =
      range.begin <= 5393 ? 0 : real(range.begin - 1) / (std::log(real(range.begin - 1)) - 1);
  return std::min(most_primes_in(range.width()),
                  sieve::most_primes_up_to(range.end) + 1 - static_cast<u64>(before));
}

u64 table_footprint(u64 most_width, u64 most_primes) {
  return BitmapBuffer::footprint(bitmap_bytes(most_width + kWordSpan)) +
         Buffer::footprint(most_primes * sizeof(u32) + kPaddingBytes);
}

/// Cuts a range at the multiples of kWordSpan into pieces of `span`, so that threads write separate words.
struct Pieces {
  Range range;
  u64 span;

  [[nodiscard]] u64 low() const { return range.begin / kWordSpan * kWordSpan; }
  [[nodiscard]] u64 count() const { return range.empty() ? 0 : divide_up(range.end - low(), span); }
  Range operator[](u64 index) const {
    return range & Range{low() + index * span, low() + (index + 1) * span};
  }
};

}  // namespace

PrimeTable::PrimeTable(u64 most_width, u64 most_primes)
    : bitmap_buffer_(bitmap_bytes(most_width + kWordSpan)),
      entries_(most_primes * sizeof(u32) + kPaddingBytes) {}

void PrimeTable::open(Range range) {
  range_ = range.empty() ? Range{kBeyond, kBeyond} : range;
  bitmap_ = bitmap_buffer_.at(range_.begin / kWordSpan * kWordSpan);
}

PrimeTable::PrimeTable(u64 most_width) : PrimeTable(most_width, most_primes_in(most_width)) { open({}); }

PrimeTable::PrimeTable(Range range, Team team)
    : PrimeTable(range.width(), range.empty() ? 0 : most_primes_in(range)) {
  open(range);
  if (range.empty()) return;
  const Pieces pieces{range, 64 * kSegmentSpan};
  sieve::run_team(team.threads, pieces.count(), team.meter, [&](sieve::WorkQueue& queue, Ticker& ticker) {
    PrimeSegments segments(range, ticker);
    while (const std::optional<u64> piece = queue.take()) copy_bits(pieces[*piece], segments);
  });
  Ticker ticker(team.meter);
  finish(ticker);
}

u64 PrimeTable::footprint(Range range) {
  return table_footprint(range.width(), range.empty() ? 0 : most_primes_in(range));
}
u64 PrimeTable::footprint(u64 most_width) { return table_footprint(most_width, most_primes_in(most_width)); }

void PrimeTable::refill(Range range, PrimeSegments& segments, Ticker& ticker) {
  open(range);
  if (range.empty()) return;
  copy_bits(range, segments);
  finish(ticker);
}

void PrimeTable::copy_bits(Range part, PrimeSegments& segments) {
  segments.start(part);
  while (const PrimeSegment* segment = segments.next()) {
    std::memcpy(bitmap_.bytes() + (segment->bitmap.low - bitmap_.low) / kByteSpan, segment->bitmap.bytes(),
                segment->bytes);
  }
}

void PrimeTable::finish(Ticker& ticker) {
  const Kernels& kernels = active_kernels();
  const u64 bytes = bitmap_bytes(range_.end - bitmap_.low);
  kernels.rank(bitmap_, bytes);
  u32* end = entries_.at<u32>();
  for (u64 done = 0; done < bytes; done += kSegmentBytes) {
    const u64 piece = std::min<u64>(kSegmentBytes, bytes - done);
    end = kernels.list(bitmap_.bytes() + done, piece, bitmap_.low + done * kByteSpan, end);
    ticker.add(seconds::kListing * real(piece * kByteSpan));
  }
}

}  // namespace primeherd::combinatorial
