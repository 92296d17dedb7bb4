// Looking up leaves on targets that count the bits of a word far more cheaply than those of a vector.

/// A place is a point's offset in units of 1/256 of a word, rounded.
constexpr float kPlacesPerNumber = 256.0F / kWordSpan;

/// For the low byte of a place, the bits of its word that stand for the numbers up to its point.
alignas(64) constexpr auto kBitsUpToPlace = [] {
  std::array<u32, 256> masks{};
  for (u32 place = 0; place < 256; ++place) masks[place] = kBitsUpTo[(place * kWordSpan + 128) / 256];
  return masks;
}();

/// The places of up to kBatch leaves.
class PlaceList {
 public:
  /// The steps are separate loops, since in one they would wait too long for each other.
  template <typename Divide>
  HWY_INLINE PlaceList(const Divide& divide, const u32* entries, std::size_t count) {
    for_each_vector(entries, count, [&](Ints next, auto, std::size_t i) HWY_ATTR {
      store_ints(divide.estimate(next), &places_[i]);
    });
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; i += kLanes) {
      store_ints(place_of(divide.correct(load_ints(entries + i), load_ints(&places_[i]))), &places_[i]);
    }
  }

  [[nodiscard]] HWY_INLINE std::size_t word(std::size_t i) const { return places_[i] >> 8; }

  /// The members in the i-th place's word, up to its point.
  [[nodiscard]] HWY_INLINE u32 members_in_word(const u32* words, std::size_t i) const {
    return static_cast<u32>(std::popcount(words[word(i)] & kBitsUpToPlace[places_[i] & 0xFF]));
  }

 private:
  /// For an offset below kMaxRunSpan, the product is off by less than 0.48, and rounding it adds 0.5.
  /// Neighbouring offsets are 2.13 apart, so each place belongs to one offset, and a word's first offset
  /// gives its first place.
  static HWY_INLINE Ints place_of(Ints biased) {
    constexpr float kUnsignedBias = 0x1p23F;
    const Floats offset = hn::Sub(hn::BitCast(FloatTag(), biased), all_floats(kBias));
    const Floats place = hn::MulAdd(offset, all_floats(kPlacesPerNumber), all_floats(kUnsignedBias));
    return hn::BitCast(IntTag(), hn::Xor(place, all_floats(kUnsignedBias)));
  }

  alignas(64) std::array<u32, kBatch> places_;
};

template <bool kPacked, typename Divide>
RunSum look_up_with(const Run& run, const Bitmap& bitmap) {
  const Divide divide(run, bitmap.low);
  const u32* const words = bitmap.words;
  const u32* const before = bitmap.before;
  RunSum sum;
  for (std::size_t done = 0; done < run.count; done += kBatch) {
    const u32* const entries = run.entries + done;
    const std::size_t count = std::min(kBatch, run.count - done);
    const PlaceList list(divide, entries, count);
    if constexpr (kPacked) {
      alignas(64) std::array<u32, kBatch> found;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i)
        found[i] = before[list.word(i)] + list.members_in_word(words, i);
      SignedSum<true> signed_sum(run.minus_bit);
      for_each_vector(entries, count, [&](Ints next, auto valid, std::size_t i) HWY_ATTR {
        signed_sum.add(next, valid, load_ints(&found[i]));
      });
      signed_sum.add_to(sum, count);
    } else {
      u32 members = 0;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < count; ++i)
        members += before[list.word(i)] + list.members_in_word(words, i);
      sum.members += members;
      sum.weight += static_cast<i64>(count);
    }
  }
  return sum;
}

/// A line of set bytes and one of clear bytes. A line loaded from within them keeps the bytes before a place.
alignas(64) constexpr auto kLeadingBytes = [] {
  std::array<u8, 2 * kLineBytes> bytes{};
  std::fill_n(bytes.begin(), kLineBytes, 0xFF);
  return bytes;
}();

/// The members in the first bytes of a line, spread over the lanes.
HWY_INLINE Ints members_in_line(const u8* line, std::size_t bytes) {
  const u8* const leading = kLeadingBytes.data() + kLineBytes - bytes;
#if HWY_TARGET == HWY_SCALAR
  u64 members = 0;
  for (std::size_t i = 0; i < kLineBytes; i += 8)
    members += hwy::PopCount(load_u64(line + i) & load_u64(leading + i));
  return all_ints(members);
#else
  const ByteTag tag;
  auto members = hn::Zero(tag);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kLineBytes; i += hn::Lanes(tag)) {
    members =
        hn::Add(members, hn::PopulationCount(hn::And(hn::Load(tag, line + i), hn::LoadU(tag, leading + i))));
  }
  return hn::BitCast(IntTag(), hn::SumsOf8(members));
#endif
}

/// With at most this many leaves of one prime, sweeping a segment is quicker than ranking it.
constexpr u32 kFewLeaves = 1024;

template <typename Divide>
HWY_INLINE RunSum sweep_with(const Run& run, const Strikes& sieve) {
  static_assert(kFewLeaves <= kBatch);
  constexpr u32 kLineWords = kLineBytes / 4;
  // Each lane adds up every kLanes-th line. So the vector that begins at a line's index holds, spread over
  // its lanes, the members of all earlier lines.
  alignas(64) std::array<u32, kLanes + kSegmentLines> passed;
  Ints running = hn::Zero(IntTag());
  store_ints(running, passed.data());
  const u32* const line_members = sieve.line_members;
  const PlaceList list(Divide(run, sieve.segment.low), run.entries, run.count);
#pragma GCC unroll 64
  for (u32 line = 0; line < kSegmentLines; line += kLanes) {
    running = hn::Add(running, load_ints(line_members + line));
    store_ints(running, &passed[kLanes + line]);
  }

  const u32* const words = sieve.segment.words;
  RunSum sum;
  Ints total = hn::Zero(IntTag());
  for (std::size_t leaf = 0; leaf < run.count; ++leaf) {
    const std::size_t line = list.word(leaf) / kLineWords;
    const Ints members =
        hn::Add(load_ints(&passed[line]),
                members_in_line(sieve.segment.bytes() + line * kLineBytes, list.word(leaf) % kLineWords * 4));
    // Flipping every bit of v gives -v - 1.
    const i64 flip = (run.entries[leaf] & run.minus_bit) != 0 ? -1 : 0;
    total = hn::Add(total, hn::Xor(members, all_ints(static_cast<u64>(flip))));
    sum.members += i64{list.members_in_word(words, leaf)} ^ flip;
    sum.weight += flip;
  }
  sum.members += hn::GetLane(hn::SumOfLanes(IntTag(), total)) - sum.weight * static_cast<i64>(kLanes + 1);
  sum.weight = static_cast<i64>(run.count) + 2 * sum.weight;
  return sum;
}

RunSum sweep(const Run& run, const Strikes& sieve) {
  return run.last_m >= kLeastWideM ? sweep_with<WideDivider>(run, sieve)
                                   : sweep_with<Divider<true>>(run, sieve);
}
