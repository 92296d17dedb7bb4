// The primes up to the root of a piece's end are its sieving primes. Those up to the first b only erase their
// multiples. The others mark theirs, from the largest down, so that a mark ends with the least factor.
//
// μ(m) is −1 to the number of factors. Each weight is odd, so the last bit of their sum tells that of the
// sieving primes among them. What is left of m is 1 or one more prime, which is at least 7. An m below 2^50
// has at most 11 factors, so the sum is within 11 of 16·log2 of their product. With w = bit_width(m), it is
// therefore above 16(w − 1) − 11 if nothing is left, and below 16(w − 2.8) + 11 otherwise: 16(w − 2) divides
// the two cases.
#include "common/combinatorial/rough_sieve.hpp"

#include <cstring>

#include "common/sieve/base_primes.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr u32 kWeightBits = 11;
constexpr u32 kWeightMask = (1U << kWeightBits) - 1;

/// The bit of a bitmap for an offset that is prime to 30: 1, 7, 11 ... 29 give 0, 1, 2 ... 7.
constexpr u64 bit_at(u64 offset) { return offset * 8 / kByteSpan; }

/// For each residue modulo 30, the first of kResidues above it, which may be 31.
constexpr auto kNextResidue = [] {
  std::array<u8, kByteSpan> next{};
  for (u32 residue = 0; residue < kByteSpan; ++residue)
    next[residue] = static_cast<u8>(std::ranges::upper_bound(kResidues, residue) - kResidues.begin());
  return next;
}();
constexpr std::array<u8, 9> kWheel{1, 7, 11, 13, 17, 19, 23, 29, 31};
constexpr std::array<u8, 8> kWheelGaps{6, 4, 2, 4, 2, 4, 6, 2};

/// Calls `visit(byte, bit)` for each multiple of the divisor in the first bytes of a bitmap from `low`.
template <typename Visit>
void for_each_multiple(u64 divisor, u64 low, u64 bytes, const Visit& visit) {
  if (2 * divisor <= bytes) {
    // Each bit is hit in every `divisor`-th byte.
    const std::array<u32, 8> hits = first_hits(divisor, low);
    u64 row = 0;
    for (; row + divisor <= bytes; row += divisor) {
#pragma GCC unroll 8
      for (u32 bit = 0; bit < 8; ++bit) visit(row + hits[bit], bit);
    }
    // Those of the last round that fall beyond the end go to the byte after it.
#pragma GCC unroll 8
    for (u32 bit = 0; bit < 8; ++bit) visit(std::min(row + hits[bit], bytes), bit);
    return;
  }
  const u64 passed = low / divisor;
  u32 spoke = kNextResidue[passed % kByteSpan];
  u64 offset = (passed / kByteSpan * kByteSpan + kWheel[spoke]) * divisor - low;
  for (; offset < bytes * kByteSpan; offset += divisor * kWheelGaps[spoke++ % 8])
    visit(bit_at(offset) / 8, static_cast<u32>(bit_at(offset) % 8));
}

/// A piece may begin anywhere in a word, and the sieve spills into the byte after it.
u64 bitmap_room(u64 span) { return bitmap_bytes(span + 2 * kWordSpan) + kStepBytes; }
u64 memory_for(u64 span, u32 k) {
  return bitmap_room(span) * (2 + 8 * sizeof(u32)) + most_rough_in(span, k) * sizeof(u32) + kPaddingBytes;
}

}  // namespace

/// By inclusion and exclusion, the survivors of k primes differ from their share by less than 2^k.
u64 most_rough_in(u64 width, u32 k) {
  constexpr std::array<double, kMostK + 1> kShares{1, 0.5, 0.334, 0.267, 0.229, 0.208, 0.192, 0.181, 0.1711};
  return static_cast<u64>(real(width) * kShares[k]) + (u64{1} << k) + 1;
}

RoughSieve::RoughSieve(const Parameters& parameters, const SmallPrimes& primes, const Sizes& sizes, u64 span,
                       Ticker& ticker)
    : parameters_(parameters),
      primes_(primes),
      most_m_bits_(sizes.m_bits),
      ticker_(ticker),
      weights_(primes.pi(isqrt(parameters.z)) + 1),
      memory_(memory_for(span, parameters.k)),
      bitmap_{0, memory_.at<u32>(), memory_.at<u32>(bitmap_room(span))},
      marks_(memory_.at<u32>(2 * bitmap_room(span))),
      entries_(marks_ + 8 * bitmap_room(span)) {
  for (std::size_t b = 1; b < weights_.size(); ++b)
    weights_[b] = static_cast<u16>(16 * std::log2(real(primes[b]))) | 1U;
}

u64 RoughSieve::footprint(const Parameters& parameters, u64 span) {
  return Buffer::footprint(memory_for(std::min(span, parameters.z), parameters.k)) +
         sizeof(u16) * (sieve::most_primes_up_to(isqrt(parameters.z)) + 1);
}

u64 RoughSieve::span_near(u64 m, u64 spare_bytes, const Sizes& sizes) {
  // A number takes less than three bytes, and the buffer is rounded up to a huge page.
  const u64 affordable = (spare_bytes - std::min(spare_bytes, u64{2} << 20)) / 3;
  const u64 span = std::max(kLeastSpan, std::min(8 * isqrt(m), affordable));
  return std::min(span, sizes.piece_span) / kWordSpan * kWordSpan;
}

double RoughSieve::seconds_per_number(double m, double least) {
  const double root = std::sqrt(std::max(m, 900.0));
  const double span = std::clamp(8 * root, real(kLeastSpan), real(Sizes{}.piece_span));
  const double marks = std::log(std::log(root) / std::log(std::clamp(least, 19.0, root))) * 8 / kByteSpan;
  return seconds::kFactoring + seconds::kMark * marks + seconds::kFactorVisit * root / std::log(root) / span;
}

void RoughSieve::strike(Range range, u32 first_b, u32 last_factor) {
  const u64 low = bitmap_.low;
  const u64 bytes = RoughPiece::words_for(range) * sizeof(u32);
  u8* const bits = bitmap_.bytes();
  u32* const marks = marks_;
  const auto erase = [bits](u64 byte, u32 bit) { bits[byte] &= static_cast<u8>(~(1U << bit)); };
  primes_.presieve(bitmap_, bytes);
  if (last_factor > first_b) std::memset(marks, 0, 8 * bytes * sizeof(u32));
  for (u32 b = last_factor; b > parameters_.k; --b) {
    const u64 prime = primes_[b];
    if (b <= first_b) {
      for_each_multiple(prime, low, bytes, erase);
      continue;
    }
    for_each_multiple(prime * prime, low, bytes, erase);
    for_each_multiple(prime, low, bytes, [marks, own = b << kWeightBits | weights_[b]](u64 byte, u32 bit) {
      u32& mark = marks[8 * byte + bit];
      mark = (mark & kWeightMask) + own;
    });
  }
  bitmap_.keep_only(range, bytes);
}

/// For an m above y that has a prime factor beyond the sieving primes. That factor is above y only if all the
/// others are below m / y, so only those need to be tried.
bool RoughSieve::has_factor_above_y(u64 m, u32 mark, u32 last_factor) const {
  const u64 most = (m - 1) / parameters_.y;
  u64 rest = m;
  u32 unfound = mark & kWeightMask;
  for (u32 b = mark >> kWeightBits; unfound != 0 && b <= last_factor && primes_[b] <= most; ++b) {
    if (rest % primes_[b] != 0) continue;
    rest /= primes_[b];
    unfound -= weights_[b];
  }
  return unfound == 0 && rest > parameters_.y;
}

RoughPiece RoughSieve::operator()(Range range, PrimeNumbers leaders) {
  const u64 low = bitmap_.low = range.begin / kWordSpan * kWordSpan;
  const u64 bytes = RoughPiece::words_for(range) * sizeof(u32);
  const u32 last_factor = primes_.pi(isqrt(range.end - 1));
  strike(range, leaders.first, last_factor);

  RoughPiece piece{.range = range, .bitmap = bitmap_, .entries = entries_, .first_b = leaders.first};
  if (last_factor <= leaders.first && range.begin > 1 && range.end - 1 <= parameters_.y) {
    piece.m_mask = ~u32{0};
    kernels_.list(bitmap_.bytes(), bytes, low, entries_);
  } else {
    piece.top_key = std::max(std::min(leaders.last, last_factor), leaders.first) - leaders.first;
    const u32 m_bits = std::min(most_m_bits_, 30 - static_cast<u32>(std::bit_width(piece.top_key)));
    piece.m_mask = (u32{1} << m_bits) - 1;
    const u32 marked = last_factor > leaders.first ? ~u32{0} : 0;
    const u64 y = parameters_.y;
    const RoughPiece local = piece;  // a copy that the stores cannot alias
    u32 width = 0;
    int least_whole = -32;  // 16(w − 2)
    // The entries replace the offsets of the candidates.
    u32* end = entries_;
    for (const u32 offset : std::span(entries_, kernels_.list(bitmap_.bytes(), bytes, 0, entries_))) {
      const u64 m = low + offset;
      const u32 mark = marks_[bit_at(offset)] & marked;
      for (; m >> width != 0; ++width) least_whole += 16;
      const auto has_more = static_cast<u32>(static_cast<int>(mark & kWeightMask) < least_whole);
      if (m > y && has_more != 0 && has_factor_above_y(m, mark, last_factor)) {
        bitmap_.erase(m);
        continue;
      }
      // An m without a mark gets the top key, as the difference wraps.
      const u32 key = std::min((mark >> kWeightBits) - local.first_b - 1, local.top_key);
      *end++ = (key << 1 | (~(mark ^ has_more) & 1)) << m_bits | (static_cast<u32>(m) & local.m_mask);
    }
  }
  kernels_.rank(bitmap_, round_up<u64>(bytes, kStepBytes));
  const double m = real(range.end);
  ticker_.add(seconds_per_number(m, real(primes_[leaders.first])) * real(range.width()));
  return piece;
}

}  // namespace primeherd::combinatorial
