// A Row in registers. Like every .inl file here, this is included by kernels.cpp once for each target.

namespace hn = hwy::HWY_NAMESPACE;

using CountTag = hn::CappedTag<u16, kClassCount>;
constexpr std::size_t kCountLanes = hn::MaxLanes(CountTag());
constexpr std::size_t kVectors = kClassCount / kCountLanes;

struct HeldRow {
  // Written out, so that it is compiled for the target like the vectors' own.
  HWY_INLINE HeldRow() {}  // NOLINT(modernize-use-equals-default)

  static HWY_INLINE HeldRow zero() {
    return each([](std::size_t) HWY_ATTR { return hn::Zero(CountTag()); });
  }
  static HWY_INLINE HeldRow of(const Row& row) {
    return each([&](std::size_t i) HWY_ATTR { return hn::Load(CountTag(), &row[i * kCountLanes]); });
  }

  /// −1 for each member of a word.
  static HWY_INLINE HeldRow minus_members(u32 word) {
    const CountTag tag;
#if HWY_TARGET == HWY_AVX3_DL
    const u64 bits = word;
    const auto members = hn::LoadMaskBits(tag, reinterpret_cast<const u8*>(&bits));
    return each([&](std::size_t) HWY_ATTR { return hn::VecFromMask(tag, members); });
#else
    alignas(32) static constexpr std::array<u16, 16> kBits{1,   2,   4,    8,    16,   32,   64,    128,
                                                           256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return each([&](std::size_t i) HWY_ATTR {
      const auto half = hn::Set(tag, static_cast<u16>(word >> (i * kCountLanes / 16 * 16)));
      return hn::VecFromMask(tag, hn::TestBit(half, hn::Load(tag, &kBits[i * kCountLanes % 16])));
    });
#endif
  }

  template <typename Make>
  static HWY_INLINE HeldRow each(const Make& make) {
    HeldRow row;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kVectors; ++i) row.vectors[i] = make(i);
    return row;
  }

  HWY_INLINE HeldRow operator+(const HeldRow& other) const {
    return each([&](std::size_t i) HWY_ATTR { return hn::Add(vectors[i], other.vectors[i]); });
  }
  HWY_INLINE HeldRow operator-(const HeldRow& other) const {
    return each([&](std::size_t i) HWY_ATTR { return hn::Sub(vectors[i], other.vectors[i]); });
  }

  HWY_INLINE void store(Row& row) const {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kVectors; ++i) hn::Store(vectors[i], CountTag(), &row[i * kCountLanes]);
  }

  HWY_INLINE void add_to(RowSums::Slot& slot) const {
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t i = 0; i < kClassCount / 2; ++i) {
      const u32 upper = hn::GetLane(vectors[2 * i + 1]);
      slot.pairs[i] += hn::GetLane(vectors[2 * i]) | upper << 16;
      slot.uppers[i] += upper;
    }
#else
    const hn::Repartition<u32, CountTag> tag;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kVectors; ++i) {
      const auto pairs = hn::BitCast(tag, vectors[i]);
      u32* const sums = &slot.pairs[i * kCountLanes / 2];
      u32* const uppers = &slot.uppers[i * kCountLanes / 2];
      hn::Store(hn::Add(hn::Load(tag, sums), pairs), tag, sums);
      hn::Store(hn::Add(hn::Load(tag, uppers), hn::ShiftRight<16>(pairs)), tag, uppers);
    }
#endif
  }

  hn::Vec<CountTag> vectors[kVectors];
};

HWY_INLINE HeldRow members_of(const u32* words, std::size_t count) {
  HeldRow members = HeldRow::zero();
  for (std::size_t i = 0; i < count; ++i) members = members - HeldRow::minus_members(words[i]);
  return members;
}

HWY_INLINE HeldRow sum_of(const Row* rows, std::size_t count) {
  HeldRow sum = HeldRow::zero();
  for (std::size_t i = 0; i < count; ++i) sum = sum + HeldRow::of(rows[i]);
  return sum;
}

Row count(const u32* words, std::size_t count, u32 mask) {
  Row row;
  (members_of(words, count) - HeldRow::minus_members(mask == 0 ? 0 : words[count] & mask)).store(row);
  return row;
}

void rank(const u32* words, std::size_t count, Row* before) {
  HeldRow members = HeldRow::zero();
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    members.store(before[i]);
    members = members - HeldRow::minus_members(words[i]);
  }
  members.store(before[count]);
}
