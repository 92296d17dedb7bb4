#include "common/combinatorial/rough_block.hpp"

#include <utility>

namespace primeherd::combinatorial {
namespace {

/// A piece's share of the list of pieces, which grows by doubling.
constexpr u64 kListedBytes = 3 * sizeof(RoughPiece);

u64 bytes_of(Range range, u64 members) { return (2 * RoughPiece::words_for(range) + members) * sizeof(u32); }
u64 most_bytes_of(Range range, u32 k) {
  return bytes_of(range, most_rough_in(range.width(), k)) + kListedBytes;
}

u64 most_room(const Parameters& parameters) {
  const u64 span = std::min(RoughSieve::kLeastSpan, parameters.z);
  // One piece more than there are, since room is reserved before it is known how much is needed.
  const double whole =
      (1.02 * real(parameters.z) / real(span) + 1) * real(most_bytes_of({1, span + kWordSpan}, parameters.k));
  return std::min(static_cast<u64>(whole), std::max(kAmpleBlockBytes, parameters.z / kNumbersPerAmpleByte));
}

/// To which a large buffer is rounded up.
constexpr u64 kHugePageBytes = u64{2} << 20;

}  // namespace

RoughBlock::RoughBlock(const Parameters& parameters, const SmallPrimes& primes, const Sizes& sizes, u64 bytes,
                       Team team)
    : parameters_(parameters), primes_(primes), sizes_(sizes), team_(team) {
  // Wider pieces are quicker to factor, and may have a quarter of the memory.
  spare_bytes_ = bytes / 4 / team.threads;
  const u64 widest = std::min(parameters.z, RoughSieve::span_near(parameters.z, spare_bytes_, sizes));
  const u64 least = RoughSieve::footprint(parameters, RoughSieve::kLeastSpan);
  const u64 left =
      bytes - team.threads * (std::max(least, RoughSieve::footprint(parameters, widest)) - least);
  room_ = std::min(sizes.block_bytes, most_room(parameters));
  if (Buffer::footprint(room_ + kPaddingBytes) > left)
    room_ = left / kHugePageBytes * kHugePageBytes - kPaddingBytes;
  room_ = std::max(room_, most_bytes_of({1, widest + kWordSpan}, parameters.k));
  memory_ = Buffer(room_ + kPaddingBytes);
}

u64 RoughBlock::most_bytes(const Parameters& parameters) {
  return Buffer::footprint(most_room(parameters) + kPaddingBytes);
}

/// A little more than the m of the b-th prime's leaves, so that both ends rise as b falls.
Range RoughBlock::stripe(u32 b) const {
  const u64 p = primes_[b];
  return Range::after(bound(above_, p),
                      std::min({parameters_.z, bound(most_, p), bound(divide(parameters_.x, p), p * p)}));
}

void RoughBlock::start(Range window, u32 last) {
  above_ = divide(parameters_.x, window.end);
  most_ = divide(parameters_.x, std::max<u64>(window.begin, 1));
  next_b_ = std::min(last, primes_.pi(isqrt(window.end)));
  next_stretch();
}

/// Stripes join unless the gap between them takes longer to factor than a new start.
void RoughBlock::next_stretch() {
  stretch_ = {};
  for (; next_b_ > parameters_.k && stretch_.end <= parameters_.z; --next_b_) {
    const Range next = stripe(next_b_);
    if (next.begin > parameters_.z) break;
    if (next.empty()) continue;
    if (stretch_.empty()) stretch_ = next;
    if (real(next.begin) > real(stretch_.end) + RoughSieve::numbers_per_start(real(next.begin))) return;
    stretch_.end = next.end;
  }
  next_b_ = 0;
}

/// A piece ends by twice its beginning, so that few primes use it.
Range RoughBlock::next_piece() const {
  const u64 span = RoughSieve::span_near(stretch_.begin, spare_bytes_, sizes_);
  return stretch_ & Range{0, stretch_.begin + std::min(span, std::max(stretch_.begin, span / 16))};
}

PrimeNumbers RoughBlock::leaders_of(Range piece) const {
  return {std::max(parameters_.k, primes_.pi(bound(above_, piece.end - 1))) + 1,
          primes_.pi(bound(most_, piece.begin))};
}

RoughPiece RoughBlock::keep(const RoughPiece& piece, u64 at) const {
  const u64 words = RoughPiece::words_for(piece.range);
  u32* const memory = memory_.at<u32>(at);
  RoughPiece kept = piece;
  kept.bitmap = {piece.bitmap.low, memory, memory + words};
  kept.entries = memory + 2 * words;
  std::copy_n(piece.bitmap.words, words, memory);
  std::copy_n(piece.bitmap.before, words, memory + words);
  std::copy_n(piece.entries, piece.count_below(piece.range.end), memory + 2 * words);
  return kept;
}

// How many members a piece has is known only afterwards. So a thread takes the next piece only if the most
// that it could need is still free, and then gives back the rest.
void RoughBlock::fill() {
  pieces_.clear();
  if (done()) return;
  std::mutex mutex;
  u64 used = 0;
  u64 free = room_;
  const u64 span = std::min(parameters_.z, RoughSieve::span_near(parameters_.z, spare_bytes_, sizes_));
  const u64 threads = parameters_.z / RoughSieve::kLeastSpan / 4 + 1;
  sieve::run_team(team_.threads, threads, team_.meter, [&](sieve::WorkQueue&, Ticker& ticker) {
    RoughSieve sieve(parameters_, primes_, sizes_, span, ticker);
    std::unique_lock lock(mutex);
    while (!done()) {
      const Range range = next_piece();
      const u64 reserved = most_bytes_of(range, parameters_.k);
      if (reserved > free) return;
      free -= reserved;
      const std::size_t index = pieces_.size();
      pieces_.emplace_back();
      stretch_.begin = range.end;
      if (stretch_.empty()) next_stretch();

      lock.unlock();
      const RoughPiece piece = sieve(range, leaders_of(range));
      const u64 bytes = bytes_of(range, piece.count_below(range.end));
      lock.lock();
      const u64 at = std::exchange(used, used + bytes);
      free += reserved - bytes - kListedBytes;

      lock.unlock();
      const RoughPiece kept = keep(piece, at);
      lock.lock();
      pieces_[index] = kept;
    }
  });
}

}  // namespace primeherd::combinatorial
