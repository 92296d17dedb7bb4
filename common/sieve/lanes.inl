// What the tiers share. Like every .inl file here, this is included by kernels.cpp once for each target.

namespace hn = hwy::HWY_NAMESPACE;

// Rows and strides are signed in vectors, since AVX2 has no unsigned comparison.
using i32 = std::int32_t;
using RowTag = hn::ScalableTag<i32>;
using RealTag = hn::ScalableTag<double>;
using WordTag = hn::ScalableTag<u64>;
/// As many rows as a vector has doubles.
using HalfRowTag = hn::Rebind<i32, RealTag>;
using Rows = hn::Vec<RowTag>;
using Reals = hn::Vec<RealTag>;
using Words = hn::Vec<WordTag>;

constexpr std::size_t kRowLanes = hn::MaxLanes(RowTag());
constexpr std::size_t kRealLanes = hn::MaxLanes(RealTag());
constexpr std::size_t kWordLanes = hn::MaxLanes(WordTag());
static_assert(kRowLanes <= kMaxLanes);
static_assert(std::endian::native == std::endian::little, "bitmaps are read both as bytes and as words");

HWY_INLINE Rows load_rows(const u32* from) { return hn::LoadU(RowTag(), reinterpret_cast<const i32*>(from)); }
HWY_INLINE void store_rows(Rows rows, u32* to) { hn::StoreU(rows, RowTag(), reinterpret_cast<i32*>(to)); }
HWY_INLINE Rows all_rows(u32 value) { return hn::Set(RowTag(), static_cast<i32>(value)); }
HWY_INLINE Reals all_reals(double value) { return hn::Set(RealTag(), value); }

HWY_INLINE Reals load_as_reals(const u32* from) {
  return hn::PromoteTo(RealTag(), hn::LoadU(HalfRowTag(), reinterpret_cast<const i32*>(from)));
}

HWY_INLINE void store_as_rows(Reals reals, u32* to) {
  hn::StoreU(hn::DemoteTo(HalfRowTag(), reals), HalfRowTag(), reinterpret_cast<i32*>(to));
}

/// For each byte, the places of its set bits.
alignas(64) constexpr auto kSetBits = [] {
  std::array<std::array<u32, 8>, 256> places{};
  for (u32 byte = 0; byte < 256; ++byte) {
    for (u32 bit = 0, count = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) places[byte][count++] = bit;
    }
  }
  return places;
}();

/// Appends the chosen lanes and returns the new end. It writes a whole vector.
HWY_INLINE u32* append(Rows rows, hn::Mask<RowTag> chosen, u32* end) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_NEON
  // These lack an instruction for it, and GCC copies the table of Highway's Compress on every call.
  std::array<u8, 8> bits;
  hn::StoreMaskBits(RowTag(), chosen, bits.data());
  store_rows(hn::TableLookupLanes(rows, hn::SetTableIndices(RowTag(), kSetBits[bits[0]].data())), end);
  return end + hwy::PopCount(bits[0]);
#else
  store_rows(hn::Compress(rows, chosen), end);  // not CompressStore, which is very slow on AMD's Zen 4
  return end + hn::CountTrue(RowTag(), chosen);
#endif
}

/// An integer that is congruent to `value` and less than `modulus` in size, of either sign. All are
/// integers, and it is exact while `value + modulus` is below 2^53 and the quotient below 2^50.
HWY_INLINE Reals reduce(Reals value, Reals modulus, Reals reciprocal) {
  return hn::NegMulAdd(hn::Round(hn::Mul(value, reciprocal)), modulus, value);
}

HWY_INLINE Reals add_if_negative(Reals value, Reals modulus) {
  return hn::IfThenElse(hn::Lt(value, hn::Zero(RealTag())), hn::Add(value, modulus), value);
}

/// The bits of a row's word that come before it.
HWY_INLINE u64 bits_below(u32 row) { return (u64{1} << (row % 64)) - 1; }

HWY_INLINE void strike(u8* bitmap, u32 row) {
  using AliasedWord [[gnu::may_alias]] = u32;
  reinterpret_cast<AliasedWord*>(bitmap)[row / 32] |= u32{1} << (row % 32);
}

HWY_INLINE void strike_all(u8* bitmap, const u32* rows, const u32* end) {
#pragma GCC unroll 4
  for (; rows != end; ++rows) strike(bitmap, *rows);
}
