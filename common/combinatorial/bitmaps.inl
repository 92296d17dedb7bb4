// Making, ranking and listing bitmaps. Like every .inl file here, this is included by kernels.cpp once for
// each target.

namespace hn = hwy::HWY_NAMESPACE;

// Lanes are signed, since AVX2 has no unsigned comparison. Their arithmetic wraps.
using i32 = std::int32_t;
using IntTag = hn::ScalableTag<i32>;
using FloatTag = hn::ScalableTag<float>;
using WideTag = hn::ScalableTag<u64>;
using ByteTag = hn::ScalableTag<u8>;
using Ints = hn::Vec<IntTag>;
using Floats = hn::Vec<FloatTag>;
using Wides = hn::Vec<WideTag>;

constexpr std::size_t kLanes = hn::MaxLanes(IntTag());
constexpr std::size_t kWideBytes = hn::MaxLanes(WideTag()) * sizeof(u64);
static_assert(std::endian::native == std::endian::little, "bitmaps are read both as bytes and as words");

HWY_INLINE Ints load_ints(const u32* from) { return hn::LoadU(IntTag(), reinterpret_cast<const i32*>(from)); }
HWY_INLINE void store_ints(Ints ints, u32* to) { hn::StoreU(ints, IntTag(), reinterpret_cast<i32*>(to)); }
HWY_INLINE Ints all_ints(u64 value) { return hn::Set(IntTag(), static_cast<i32>(value)); }
HWY_INLINE Floats all_floats(float value) { return hn::Set(FloatTag(), value); }

HWY_INLINE Wides load_wides(const u8* from) {
  return hn::LoadU(WideTag(), reinterpret_cast<const u64*>(from));
}
HWY_INLINE u64 sum_of(Wides wides) { return hn::GetLane(hn::SumOfLanes(WideTag(), wides)); }

/// The low 32 bits of each product.
HWY_INLINE Ints times(Ints left, Ints right) {
  const hn::RebindToUnsigned<IntTag> tag;
  return hn::BitCast(IntTag(), hn::Mul(hn::BitCast(tag, left), hn::BitCast(tag, right)));
}

HWY_INLINE u64 load_u64(const u8* from) {
  u64 value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

/// For each byte, the places of its set bits, and the residues for which they stand.
struct SetBits {
  std::array<u32, 8> places;
  std::array<u32, 8> residues;
};
alignas(64) constexpr auto kSetBits = [] {
  std::array<SetBits, 256> table{};
  for (u32 byte = 0; byte < 256; ++byte) {
    for (u32 bit = 0, count = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) == 0) continue;
      table[byte].places[count] = bit;
      table[byte].residues[count++] = kResidues[bit];
    }
  }
  return table;
}();

u32 rank(const Bitmap& bitmap, std::size_t bytes) {
  const u32* const words = bitmap.words;
  u32* const before = bitmap.before;
  u32 total = 0;
#if HWY_TARGET == HWY_AVX3_DL
  // Sums run over pairs of words, which halves the steps that cross lanes. Each 64-bit lane carries a pair of
  // one vector in its low half, and a pair of the next vector in its high half.
  const __m512i zero = _mm512_setzero_si512();
  __m512i carry = zero;
  for (std::size_t i = 0; i < bytes / 4; i += 32) {
    const __m512i first = _mm512_loadu_si512(words + i);
    const __m512i second = _mm512_loadu_si512(words + i + 16);
    const __m512i pairs = _mm512_popcnt_epi64(first) | _mm512_slli_epi64(_mm512_popcnt_epi64(second), 32);
    __m512i sums = pairs + _mm512_alignr_epi64(pairs, zero, 7);
    sums += _mm512_alignr_epi64(sums, zero, 6);
    sums += _mm512_alignr_epi64(sums, zero, 4);
    const __m512i totals = _mm512_permutexvar_epi64(_mm512_set1_epi64(7), sums);
    const __m512i passed = _mm512_slli_epi64(totals, 32);
    const __m512i starts = sums - pairs + passed + carry;
    carry += _mm512_shuffle_epi32(totals + passed, _MM_PERM_DDBB);
    _mm512_storeu_si512(before + i, _mm512_shuffle_epi32(starts, _MM_PERM_CCAA) +
                                        _mm512_popcnt_epi32(_mm512_slli_epi64(first, 32)));
    _mm512_storeu_si512(before + i + 16, _mm512_shuffle_epi32(starts, _MM_PERM_DDBB) +
                                             _mm512_popcnt_epi32(_mm512_slli_epi64(second, 32)));
  }
  total = static_cast<u32>(_mm512_cvtsi512_si32(carry));
#else
#pragma GCC unroll 4
  for (std::size_t i = 0; i < bytes / 4; i += 2) {
    const u64 pair = load_u64(reinterpret_cast<const u8*>(words + i));
    before[i] = total;
    before[i + 1] = total + static_cast<u32>(hwy::PopCount(static_cast<u32>(pair)));
    total += static_cast<u32>(hwy::PopCount(pair));
  }
#endif
  before[bytes / 4] = total;
  return total;
}

void interleave(const std::array<const u8*, 8>& planes, std::size_t bytes, u8* bitmap) {
  const std::array<const u8*, 8> from = planes;  // a copy that the stores cannot alias
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 0; i < bytes; i += 8) {
    u64 square = 0;  // 8 by 8 bits, transposed in three exchanges
    for (u32 bit = 0; bit < 8; ++bit) square |= u64{from[bit][i / 8]} << (8 * bit);
    for (const auto& [shift, mask] :
         {std::pair<u32, u64>{7, 0x00AA00AA00AA00AA}, {14, 0x0000CCCC0000CCCC}, {28, 0xF0F0F0F0}}) {
      const u64 change = (square ^ square >> shift) & mask;
      square ^= change ^ change << shift;
    }
    square = ~square;
    std::memcpy(bitmap + i, &square, sizeof square);
  }
#else
  const hn::ScalableTag<u8> tag;
  for (std::size_t i = 0; i < bytes; i += hn::Lanes(tag)) {
    auto primes = hn::Zero(tag);
#pragma GCC unroll 8
    for (u32 bit = 0; bit < 8; ++bit) {
      const auto composite = hn::LoadMaskBits(tag, from[bit] + i / 8);
      primes = hn::Or(primes, hn::IfThenZeroElse(composite, hn::Set(tag, static_cast<u8>(1U << bit))));
    }
    hn::StoreU(primes, tag, bitmap + i);
  }
#endif
}

u32* list(const u8* bitmap, std::size_t bytes, u64 low, u32* end) {
  const hn::CappedTag<u32, 8> tag;
  auto base = hn::Set(tag, static_cast<u32>(low));
  for (std::size_t i = 0; i < bytes; ++i) {
    const u8 byte = bitmap[i];
    for (std::size_t lane = 0; lane < 8; lane += hn::Lanes(tag)) {
      hn::StoreU(hn::Add(base, hn::Load(tag, kSetBits[byte].residues.data() + lane)), tag, end + lane);
    }
    end += hwy::PopCount(byte);
    base = hn::Add(base, hn::Set(tag, kByteSpan));
  }
  return end;
}

/// Appends the chosen lanes and returns the new end. It writes a whole vector.
HWY_INLINE u32* append(Ints ints, hn::Mask<IntTag> chosen, u32* end) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_NEON
  // These lack an instruction for it, and GCC copies the table of Highway's Compress on every call.
  std::array<u8, 8> bits;
  hn::StoreMaskBits(IntTag(), chosen, bits.data());
  store_ints(hn::TableLookupLanes(ints, hn::SetTableIndices(IntTag(), kSetBits[bits[0]].places.data())), end);
  return end + hwy::PopCount(bits[0]);
#else
  store_ints(hn::Compress(ints, chosen), end);  // not CompressStore, which is very slow on AMD's Zen 4
  return end + hn::CountTrue(IntTag(), chosen);
#endif
}

std::size_t filter(const u32* entries, std::size_t count, u32 least, u32* chosen) {
  const Ints below = all_ints(least - 1);
  u32* end = chosen;
  std::size_t i = 0;
#pragma GCC unroll 2
  for (; i + kLanes <= count; i += kLanes) {
    const Ints next = load_ints(entries + i);
    end = append(next, hn::Gt(next, below), end);
  }
  const Ints rest = load_ints(entries + i);
  return append(rest, hn::And(hn::Gt(rest, below), hn::FirstN(IntTag(), count - i)), end) - chosen;
}
