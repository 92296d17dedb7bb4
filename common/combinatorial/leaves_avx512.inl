// Looking up leaves with AVX-512, which counts the bits of a whole vector in one instruction.

/// Where points fall in a bitmap.
struct Places {
  /// Biased. They fall from lane to lane as the points do.
  Ints words;
  /// In the low 7 bits, an index of kBitsUpTo.
  Ints offsets;
};

/// The word is the integer nearest to (t - 59) / 120. For t < 2^21, floats give that quotient within 0.002,
/// so only the last offset of a word is in doubt, and it may as well be offset -1 of the next.
HWY_INLINE Places places_of(Ints biased) {
  const Floats centred = hn::Sub(hn::BitCast(FloatTag(), biased), all_floats(kBias + 59));
  const Ints words =
      hn::BitCast(IntTag(), hn::MulAdd(centred, all_floats(1.0F / kWordSpan), all_floats(kBias)));
  return {words, hn::Add(biased, hn::ShiftLeft<3>(words))};  // -120 is 8 modulo 128
}

/// The places of up to kBatch leaves, for loops that take them one by one.
struct PlaceList {
  alignas(64) std::array<u32, kBatch> words;
  alignas(64) std::array<u32, kBatch> offsets;

  template <typename Divide>
  HWY_INLINE void fill(const Divide& divide, const u32* entries, std::size_t count) {
    for_each_vector(entries, count, [&](Ints next, auto, std::size_t i) HWY_ATTR {
      const Places places = places_of(divide(next));
      store_ints(hn::Sub(places.words, all_ints(kBiasBits)), &words[i]);
      store_ints(hn::And(places.offsets, all_ints(127)), &offsets[i]);
    });
  }
};

/// Adds up counts with the signs of their entries.
template <bool kPacked>
class SignedSum {
 public:
  explicit SignedSum(u32 minus_bit) : minus_bit_(all_ints(minus_bit)) {}

  HWY_INLINE void add(Ints entries, hn::Mask<IntTag> valid, Ints counts) {
    counts = hn::IfThenElseZero(valid, counts);
    if constexpr (kPacked) {
      const auto minus = hn::And(hn::TestBit(entries, minus_bit_), valid);
      counts = hn::IfThenElse(minus, hn::Neg(counts), counts);
      minuses_ += hn::CountTrue(IntTag(), minus);
    }
    sums_ = hn::Add(sums_, counts);
  }

  HWY_INLINE void add_to(RunSum& sum, std::size_t count) const {
    sum.members += hn::GetLane(hn::SumOfLanes(IntTag(), sums_));
    sum.weight += static_cast<i64>(count - 2 * minuses_);
  }

 private:
  Ints minus_bit_;
  Ints sums_ = hn::Zero(IntTag());
  std::size_t minuses_ = 0;
};

/// Looks up a batch with plain loads, which are quicker than a gather.
template <bool kPacked, typename Divide>
HWY_INLINE void look_up_singly(const Divide& divide, const u32* entries, std::size_t count, u32 minus_bit,
                               const Bitmap& bitmap, RunSum& sum) {
  PlaceList list;
  list.fill(divide, entries, count);
  const u32* const words = bitmap.words;
  const u32* const before = bitmap.before;
  u32 members = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    const u32 word = list.words[i];
    const auto found =
        before[word] + static_cast<u32>(hwy::PopCount(words[word] & kBitsUpTo[list.offsets[i]]));
    if constexpr (kPacked) {
      list.words[i] = found;
    } else {
      members += found;
    }
  }
  if constexpr (kPacked) {
    SignedSum<true> signed_sum(minus_bit);
    for_each_vector(entries, count, [&](Ints next, auto valid, std::size_t i) HWY_ATTR {
      signed_sum.add(next, valid, load_ints(&list.words[i]));
    });
    signed_sum.add_to(sum, count);
  } else {
    sum.members += members;
    sum.weight += static_cast<i64>(count);
  }
}

/// For each index of kBitsUpTo, the left shift that drops a word's other bits.
alignas(64) constexpr auto kShifts = [] {
  std::array<u8, 128> shifts{};
  for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] = static_cast<u8>(std::countl_zero(kBitsUpTo[i]));
  return shifts;
}();

/// The elements of a table at indices below kWindow, which is 32 or 64.
template <u32 kWindow>
HWY_INLINE __m512i pick(const u32* table, __m512i indices) {
  const __m512i lower =
      _mm512_permutex2var_epi32(_mm512_loadu_si512(table), indices, _mm512_loadu_si512(table + 16));
  if constexpr (kWindow == 32) return lower;
  return _mm512_mask_blend_epi32(_mm512_test_epi32_mask(indices, _mm512_set1_epi32(32)), lower,
                                 pick<32>(table + 32, indices));
}

/// Looks up a batch in which the points of a vector mostly lie within kWindow words. Those words are loaded
/// whole, and each lane picks its own.
template <bool kPacked, u32 kWindow, typename Divide>
HWY_INLINE void look_up_nearby(const Divide& divide, const u32* entries, std::size_t count, u32 minus_bit,
                               const Bitmap& bitmap, RunSum& sum) {
  const u32* const words = bitmap.words;
  const u32* const before = bitmap.before;
  const __m512i low_shifts = _mm512_load_si512(kShifts.data());
  const __m512i high_shifts = _mm512_load_si512(kShifts.data() + 64);
  // Two loops, since the steps of one would wait too long for each other.
  PlaceList list;
  for_each_vector(entries, count, [&](Ints next, auto, std::size_t i) HWY_ATTR {
    const Places places = places_of(divide(next));
    store_ints(hn::Sub(places.words, all_ints(kBiasBits)), &list.words[i]);
    store_ints(
        Ints{_mm512_maskz_permutex2var_epi8(0x1111111111111111, low_shifts, places.offsets.raw, high_shifts)},
        &list.offsets[i]);
  });
  SignedSum<kPacked> signed_sum(minus_bit);
  for_each_vector(entries, count, [&](Ints next, auto valid, std::size_t i) HWY_ATTR {
    const u32 least = list.words[i + kLanes - 1];
    const Ints indices = load_ints(&list.words[i]);
    __m512i bits;
    __m512i counts;
    if (kWindow != 0 && HWY_LIKELY(list.words[i] - least < kWindow)) {
      const __m512i nearby = hn::Sub(indices, all_ints(least)).raw;
      bits = pick<kWindow>(words + least, nearby);
      counts = pick<kWindow>(before + least, nearby);
    } else {
      bits = _mm512_i32gather_epi32(indices.raw, words, 4);
      counts = _mm512_i32gather_epi32(indices.raw, before, 4);
    }
    const __m512i kept = _mm512_sllv_epi32(bits, load_ints(&list.offsets[i]).raw);
    signed_sum.add(next, valid, hn::Add(Ints{counts}, Ints{_mm512_popcnt_epi32(kept)}));
  });
  signed_sum.add_to(sum, count);
}

template <bool kPacked, typename Divide>
RunSum look_up_with(const Run& run, const Bitmap& bitmap) {
  const Divide divide(run, bitmap.low);
  RunSum sum;
  for (std::size_t done = 0; done < run.count; done += kBatch) {
    const u32* const entries = run.entries + done;
    const std::size_t count = std::min(kBatch, run.count - done);
    // The words that a vector's points span, on average. It only chooses the quickest way.
    const auto m = static_cast<float>(
        static_cast<i64>(run.least_m + ((entries[0] - static_cast<u32>(run.least_m)) & run.m_mask)));
    const float n = static_cast<float>(static_cast<i64>(run.n >> 40)) * 0x1p40F +
                    static_cast<float>(static_cast<i64>(run.n & 0xFFFFFFFFFF));
    const auto m_width = static_cast<float>((entries[count - 1] - entries[0]) & run.m_mask);
    const float spread = n / (m * (m + m_width)) * m_width * (float{kLanes} / kWordSpan);
    if (spread <= 22 * static_cast<float>(count)) {
      look_up_nearby<kPacked, 32>(divide, entries, count, run.minus_bit, bitmap, sum);
      continue;
    }
    if (spread <= 46 * static_cast<float>(count)) {
      look_up_nearby<kPacked, 64>(divide, entries, count, run.minus_bit, bitmap, sum);
      continue;
    }
    look_up_singly<kPacked>(divide, entries, count, run.minus_bit, bitmap, sum);
  }
  return sum;
}
