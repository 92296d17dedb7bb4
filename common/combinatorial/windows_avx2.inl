// Looking up leaves with AVX2 where the points of a vector lie in a few neighbouring words. Those words are
// loaded whole, and each lane picks its own.

/// The float just below 1/120. The word of an offset t is the integer nearest to (t - 59) times this: a
/// word's last offset stays below the half, and for t < kMaxRunSpan the next one loses less than 0.002 of its
/// 0.008.
constexpr float kWordsPerNumber = 0x1.11111p-7F;

/// For half of a residue modulo 30, rounded up, the bits of a byte that stand for larger residues.
alignas(16) constexpr auto kBitsBeyond = [] {
  std::array<u8, 16> masks{};
  for (u32 half = 1; half < 16; ++half) masks[half] = static_cast<u8>(~kBitsUpTo[2 * half - 1]);
  masks[0] = 0xFF;
  return masks;
}();

/// For the offsets within a word that are in the lanes' low bytes, the bits that stand for larger ones.
HWY_INLINE __m256i bits_beyond(Ints offsets) {
  const __m256i spread = _mm256_shuffle_epi8(
      offsets.raw,
      _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0C0C0C0C, 0, 0x04040404, 0x08080808, 0x0C0C0C0C));
  const __m256i within_byte = _mm256_subs_epu8(spread, _mm256_set1_epi32(30 << 8 | 60 << 16 | 90 << 24));
  // This halves them and adds 112. A byte that is wholly below the point gets its top bit set, which gives 0.
  const __m256i halves = _mm256_avg_epu8(within_byte, _mm256_set1_epi8(static_cast<char>(224)));
  return _mm256_shuffle_epi8(hn::LoadDup128(ByteTag(), kBitsBeyond.data()).raw, halves);
}

/// The elements of a table at indices below kWindow, which is 8 or 16.
template <u32 kWindow>
HWY_INLINE __m256i pick(const u32* table, __m256i indices) {
  const __m256i lower = _mm256_permutevar8x32_epi32(load_ints(table).raw, indices);
  if constexpr (kWindow == 8) return lower;
  return _mm256_castps_si256(_mm256_blendv_ps(_mm256_castsi256_ps(lower),
                                              _mm256_castsi256_ps(pick<8>(table + 8, indices)),
                                              _mm256_castsi256_ps(_mm256_slli_epi32(indices, 28))));
}

template <bool kPacked, u32 kWindow, typename Divide>
HWY_INLINE RunSum look_up_nearby(Batch<Divide>& batch, u32 minus_bit, const u32* words, const u32* before) {
  u32* const biased_words = batch.list.data();
  alignas(64) std::array<u32, kBatch> offsets;
  batch.each([&, divide = batch.divide](Ints next, auto, std::size_t i) HWY_ATTR {
    const Ints biased = divide.correct(next, load_ints(biased_words + i));
    const Floats centred = hn::Sub(hn::BitCast(FloatTag(), biased), all_floats(kBias + 59));
    const Ints word =
        hn::BitCast(IntTag(), hn::MulAdd(centred, all_floats(kWordsPerNumber), all_floats(kBias)));
    store_ints(word, biased_words + i);
    const Ints offset = hn::Sub(biased, Ints{_mm256_mullo_epi16(word.raw, all_ints(kWordSpan).raw)});
    store_ints(offset, &offsets[i]);
  });

  SignedSum<kPacked> sum(minus_bit);
  batch.each([&](Ints next, auto valid, std::size_t i) HWY_ATTR {
    const u32 least = biased_words[i + kLanes - 1];
    __m256i bits;
    __m256i earlier;
    if (HWY_LIKELY(biased_words[i] - least < kWindow)) {
      const __m256i nearby = hn::Sub(load_ints(biased_words + i), all_ints(least)).raw;
      bits = pick<kWindow>(words + (least - kBiasBits), nearby);
      earlier = pick<kWindow>(before + (least - kBiasBits), nearby);
    } else {
      const __m256i indices = hn::Sub(load_ints(biased_words + i), all_ints(kBiasBits)).raw;
      bits = _mm256_i32gather_epi32(reinterpret_cast<const int*>(words), indices, 4);
      earlier = _mm256_i32gather_epi32(reinterpret_cast<const int*>(before), indices, 4);
    }
    const __m256i kept = _mm256_andnot_si256(bits_beyond(load_ints(&offsets[i])), bits);
    __m256i members = hn::PopulationCount(hn::Vec<ByteTag>{kept}).raw;
    // Without signs, it does not matter which lane has a count, unless some lanes are to be left out.
    if (kPacked || !hn::AllTrue(IntTag(), valid)) {
      members = _mm256_madd_epi16(_mm256_maddubs_epi16(members, _mm256_set1_epi8(1)), _mm256_set1_epi16(1));
    } else {
      members = _mm256_sad_epu8(members, _mm256_setzero_si256());
    }
    sum.add(next, valid, hn::Add(Ints{earlier}, Ints{members}));
  });
  return sum.total(batch.count);
}
