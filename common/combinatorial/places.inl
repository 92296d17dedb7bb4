// Leaves that lie far apart. Their places are computed in vectors, and then looked up one by one.

/// For an offset below kLongWordSpan, the bits of a long word that stand for offsets up to it.
alignas(64) constexpr auto kLongBitsUpTo = [] {
  std::array<u64, 256> masks{};
  for (u32 offset = 0; offset < kWordSpan; ++offset) {
    masks[offset] = kBitsUpTo[offset];
    masks[kWordSpan + offset] = u64{kBitsUpTo[offset]} << 32 | ~u32{0};
  }
  return masks;
}();

/// The long word of an offset t is the floor of (t / 16 + 0.5) / 15, which is at least 0.033 from an integer.
/// For t < kMaxWideSpan, floats give it within 0.017.
template <typename Divide>
HWY_INLINE void locate_with(const Run& run, u64 low, Place* places) {
  const Divide divide(run, low);
  const Ints minus_bit = all_ints(run.minus_bit);
  for_each_vector(run.entries, run.count, [&](Ints entries, auto, std::size_t i) HWY_ATTR {
    const Ints offsets = hn::Sub(divide(entries), all_ints(kBiasBits));
    const Floats sixteenths =
        hn::Add(hn::ConvertTo(FloatTag(), hn::ShiftRight<4>(offsets)), all_floats(0.5F));
    const Ints words = hn::ConvertTo(IntTag(), hn::Mul(sixteenths, all_floats(1.0F / 15)));
    const Ints signs =
        hn::IfThenZeroElse(hn::Eq(hn::And(entries, minus_bit), hn::Zero(IntTag())), all_ints(kMinusPlace));
    store_ints(hn::Or(hn::Add(offsets, hn::ShiftLeft<4>(words)), signs), places + i);
  });
}

void locate(const Run& run, u64 low, Precision precision, Place* places) {
  if (precision == Precision::kDouble) return locate_with<WideDivider>(run, low, places);
  locate_with<Divider<true>>(run, low, places);
}

/// The members in a place's long word, up to its point.
HWY_INLINE u32 members_in_long_word(const u8* bytes, Place place) {
  return static_cast<u32>(
      hwy::PopCount(load_u64(bytes + std::size_t{long_word_of(place)} * 8) & kLongBitsUpTo[place & 0xFF]));
}

/// Adds up, with the places' signs, the members up to each. `before(word)` gives those of earlier long words.
template <typename Before>
HWY_INLINE RunSum sum_places(std::span<const Place> places, const u8* bytes, const Before& before) {
  i64 members = 0;
  i64 minuses = 0;
#pragma GCC unroll 2
  for (const Place place : places) {
    // Flipping every bit of v gives -v - 1.
    const i64 flip = static_cast<i32>(place) >> 31;
    members += i64{before(std::size_t{long_word_of(place)}) + members_in_long_word(bytes, place)} ^ flip;
    minuses -= flip;
  }
  return {members + minuses, static_cast<i64>(places.size()) - 2 * minuses};
}

RunSum sum_by_rank(std::span<const Place> places, const Bitmap& bitmap) {
  const u32* const before = bitmap.before;
  return sum_places(places, bitmap.bytes(), [before](std::size_t word) { return before[2 * word]; });
}

u64 sum_in_plane(std::span<const u64> points, u64 origin, const Bitmap& plane) {
  const u32* const words = plane.words;
  const u32* const before = plane.before;
  u64 primes = points.size();
#pragma GCC unroll 4
  for (const u64 point : points) {
    const u64 row = (point - origin) >> kResidueBits;
    primes += row - before[row / 32] - hwy::PopCount(words[row / 32] << (~row & 31));
  }
  return primes;
}
