#include "common/combinatorial/table.hpp"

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

/// By inclusion and exclusion, the survivors of k primes differ from their share by less than 2^k.
u64 most_rough_in(u64 width, u32 k) {
  constexpr std::array<double, kMostK + 1> kShares{1, 0.5, 0.334, 0.267, 0.229, 0.208, 0.192, 0.181, 0.1711};
  return static_cast<u64>(real(width) * kShares[k]) + (u64{1} << k) + 1;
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

Table::Table(u64 most_width, u64 most_members)
    : bitmap_buffer_(bitmap_bytes(most_width + kWordSpan)),
      entries_(most_members * sizeof(u32) + kPaddingBytes) {}

u64 Table::footprint(u64 most_width, u64 most_members) {
  return BitmapBuffer::footprint(bitmap_bytes(most_width + kWordSpan)) +
         Buffer::footprint(most_members * sizeof(u32) + kPaddingBytes);
}

void Table::open(Range range) {
  range_ = range.empty() ? Range{kBeyond, kBeyond} : range;
  bitmap_ = bitmap_buffer_.at(range_.begin / kWordSpan * kWordSpan);
}

PrimeTable::PrimeTable(u64 most_width) : Table(most_width, most_primes_in(most_width)) { open({}); }

PrimeTable::PrimeTable(Range range, Team team)
    : Table(range.width(), range.empty() ? 0 : most_primes_in(range)) {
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
  return Table::footprint(range.width(), range.empty() ? 0 : most_primes_in(range));
}
u64 PrimeTable::footprint(u64 most_width) { return Table::footprint(most_width, most_primes_in(most_width)); }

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

/// Factors pieces of a rough table's range by the primes up to √z.
class RoughTable::Builder {
 public:
  Builder(const RoughTable& table, const Parameters& parameters, const SmallPrimes& primes, Ticker& ticker)
      : table_(table), parameters_(parameters), primes_(primes), ticker_(ticker) {}

  /// Writes the piece's bits to the table, and returns its entries.
  std::vector<u32> operator()(Range piece) {
    const u64 low = piece.begin / kWordSpan * kWordSpan;
    factor(low, piece.end);

    const u64 bytes = divide_up<u64>(piece.end - low, kWordSpan) * 4;
    std::vector<u32> words(bytes / 4 + 1);
    const Bitmap bitmap{low, words.data()};
    primes_.presieve(bitmap, bytes);
    bitmap.keep_only(piece, bytes);
    std::vector<u32> entries(most_rough_in(piece.width(), parameters_.k) + 8);
    const u32* const candidates_end = kernels_.list(bitmap.bytes(), bytes, 0, entries.data());

    // Each product divides its m, and what is left of m is 1 or a prime above √z. All of them are below 2^53,
    // where doubles are exact; y times a product may not be, but then it is far above m.
    const double y = real(parameters_.y);
    const u32 m_bits = table_.m_bits_;
    const u32 m_mask = table_.m_mask();
    u32* end = entries.data();
    for (const u32* candidate = entries.data(); candidate != candidates_end; ++candidate) {
      const u32 offset = *candidate;
      const double product = products_[offset / 2];
      const double m = real(static_cast<i64>(low + offset));
      if (m > y * std::abs(product)) {
        bitmap.erase(low + offset);
        continue;
      }
      const u32 even = static_cast<u32>(std::signbit(product)) ^ static_cast<u32>(std::abs(product) >= m);
      *end++ = (least_[offset / 2] << 1 | even) << m_bits | (static_cast<u32>(low + offset) & m_mask);
    }
    entries.resize(end - entries.data());
    std::memcpy(table_.bitmap_.bytes() + (low - table_.bitmap_.low) / kByteSpan, words.data(), bytes);
    ticker_.add(seconds::kFactoring * real(piece.width()));
    return entries;
  }

 private:
  /// For each odd number from `low` on, finds the least of the primes that divide it, and the product of
  /// their negatives, or 0 if one divides it twice.
  void factor(u64 low, u64 end) {
    const u64 slots = (end - low) / 2;
    const u32 last = primes_.pi(isqrt(parameters_.z));
    products_.assign(slots, 1);
    least_.assign(slots, last + 1);
    const auto first_slot = [&](u64 divisor) { return (((low / divisor + 1) | 1) * divisor - low) / 2; };
    for (u32 b = last; b > parameters_.k; --b) {
      const u64 prime = primes_[b];
      const double factor = -real(prime);
      for (u64 slot = first_slot(prime); slot < slots; slot += prime) {
        products_[slot] *= factor;
        least_[slot] = b;
      }
      for (u64 slot = first_slot(prime * prime); slot < slots; slot += prime * prime) products_[slot] = 0;
    }
    ticker_.add(seconds::kVisit * last);
  }

  const Kernels& kernels_ = active_kernels();
  const RoughTable& table_;
  const Parameters& parameters_;
  const SmallPrimes& primes_;
  Ticker& ticker_;
  std::vector<double> products_;
  std::vector<u32> least_;
};

RoughTable::RoughTable(Range range, const Parameters& parameters, const SmallPrimes& primes, Team team)
    : Table(range.width(), most_rough_in(range.width(), parameters.k)),
      m_bits_(30 - static_cast<u32>(std::bit_width(primes.pi(isqrt(parameters.z)) + 1))) {
  open(range);
  if (range.empty()) return;
  const Pieces pieces{range, kFactoredSpan};
  u32* end = entries_.at<u32>();
  run_in_order(
      team, pieces.count(),
      [&](Ticker& ticker) {
        return [&, builder = Builder(*this, parameters, primes, ticker)](u64 piece) mutable {
          return builder(pieces[piece]);
        };
      },
      [&](u64, const std::vector<u32>& entries) { end = std::copy(entries.begin(), entries.end(), end); });
  active_kernels().rank(bitmap_, bitmap_bytes(range.end - bitmap_.low));
}

u64 RoughTable::footprint(u64 width, u32 k) { return Table::footprint(width, most_rough_in(width, k)); }

u64 RoughTable::builder_footprint() {
  // A first piece that is short is followed by longer ones, for which the vectors grow.
  return kFactoredSpan * (sizeof(double) + sizeof(u32)) +
         (kResultsPerThread + 1) * sizeof(u32) * most_rough_in(kFactoredSpan, kLeastK);
}

}  // namespace primeherd::combinatorial
