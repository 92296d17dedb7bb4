// Numbers too long for a lane are held as limbs: digits of many bits each.

/// A limb of each of several numbers. Every operation is four independent instructions, which hides its
/// latency.
struct Limbs {
  static constexpr std::size_t kVectors = 4;
  static constexpr std::size_t kSize = kVectors * kWordLanes;
  Words vectors[kVectors];

  /// For AVX2, GCC assigns the whole in 16-byte pieces, and the wider loads that follow wait for them.
  HWY_INLINE void set(const Limbs& other) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kVectors; ++i) vectors[i].raw = other.vectors[i].raw;
  }

  template <typename Make>
  static HWY_INLINE Limbs of(Make make) {
    return {{make(0), make(1), make(2), make(3)}};
  }
  static HWY_INLINE Limbs all(u64 value) {
    return of([&](std::size_t) HWY_ATTR { return hn::Set(WordTag(), value); });
  }
  static HWY_INLINE Limbs load(const u64* from) {
    return of([&](std::size_t i) HWY_ATTR { return hn::LoadU(WordTag(), from + i * kWordLanes); });
  }
  HWY_INLINE Words operator[](std::size_t i) const { return vectors[i]; }
};

HWY_INLINE Limbs plus(const Limbs& a, const Limbs& b) {
  return Limbs::of([&](std::size_t i) HWY_ATTR { return hn::Add(a[i], b[i]); });
}

HWY_INLINE Limbs minus(const Limbs& a, const Limbs& b) {
  return Limbs::of([&](std::size_t i) HWY_ATTR { return hn::Sub(a[i], b[i]); });
}

/// `yes` where the limb has the bit, and `no` elsewhere.
HWY_INLINE Limbs choose(const Limbs& limb, unsigned bit, const Limbs& yes, const Limbs& no) {
  const Words mask = hn::Set(WordTag(), u64{1} << bit);
  return Limbs::of([&](std::size_t i)
                       HWY_ATTR { return hn::IfThenElse(hn::TestBit(limb[i], mask), yes[i], no[i]); });
}

template <unsigned kBits>
HWY_INLINE Limbs low_bits(const Limbs& a) {
  const Words mask = hn::Set(WordTag(), (u64{1} << kBits) - 1);
  return Limbs::of([&](std::size_t i) HWY_ATTR { return hn::And(a[i], mask); });
}

/// A bit for each number whose limbs are the same.
HWY_INLINE u64 equal(const Limbs& a, const Limbs& b) {
  u64 bits = 0;
  for (std::size_t i = 0; i < Limbs::kVectors; ++i) {
    std::array<u8, 8> mask{};
    hn::StoreMaskBits(WordTag(), hn::Eq(a[i], b[i]), mask.data());
    bits |= u64{mask[0]} << (i * kWordLanes);
  }
  return bits;
}
