// Turning the bits that the tiers have left into numbers.

std::size_t find_survivors(const u64* words, RowRange rows, u32* found) {
  if (rows.empty()) return 0;
  // A loop over each word's bits would mispredict its end. So the words that still hold a survivor form a
  // list, and every pass over the list takes one survivor from each.
  constexpr std::size_t kMostWords = kSurvivorRows / 64 + 1;
  std::array<u64, kMostWords> alive;
  std::array<u32, kMostWords> first_rows;
  std::size_t listed = 0;
  const auto list = [&](u64 bits, u32 first_row) HWY_ATTR {
    alive[listed] = bits;
    first_rows[listed] = first_row;
    listed += bits != 0 ? 1 : 0;
  };

  const u32 last = (rows.end - 1) / 64;
  u64 mask = ~bits_below(rows.begin);
  for (u32 word = rows.begin / 64; word < last; ++word)
    list(~words[word] & std::exchange(mask, ~u64{0}), word * 64);
  list(~words[last] & mask & ~u64{0} >> (63 - (rows.end - 1) % 64), last * 64);

  std::size_t count = 0;
  while (listed != 0) {
    const std::size_t pass_length = std::exchange(listed, 0);
    for (std::size_t i = 0; i < pass_length; ++i) {
      found[count++] = first_rows[i] + static_cast<u32>(std::countr_zero(alive[i]));
      list(alive[i] & (alive[i] - 1), first_rows[i]);
    }
  }
  return count;
}

/// Transposes, in each lane, the 64×64 bits that the lane has in the 64 vectors. Each call swaps the
/// off-diagonal quarters of every square of side 2·kSpan.
template <int kSpan = 32>
HWY_INLINE void transpose(Words* vectors) {
  const Words left_halves = hn::Set(WordTag(), ~u64{0} / ((u64{1} << kSpan) + 1));
  for (int square = 0; square < 64; square += 2 * kSpan) {
    for (int i = square; i < square + kSpan; ++i) {
      const Words swapped =
          hn::And(hn::Xor(hn::ShiftRight<kSpan>(vectors[i]), vectors[i + kSpan]), left_halves);
      vectors[i] = hn::Xor(vectors[i], hn::ShiftLeft<kSpan>(swapped));
      vectors[i + kSpan] = hn::Xor(vectors[i + kSpan], swapped);
    }
  }
  if constexpr (kSpan > 1) transpose<kSpan / 2>(vectors);
}

#if HWY_TARGET == HWY_AVX3_DL
/// Appends `first` plus the residue of each set bit, for 64 rows. One instruction gathers a row's residues.
/// It writes whole vectors, beyond the new end too.
template <u32 kBytesPerRow>
HWY_INLINE u32* append_rows(const u64* rows, const AllPlanes& planes, u32 first, u32* end) {
  alignas(64) std::array<u8, 64> all{};
  for (u32 byte = 0; byte < kBytesPerRow; ++byte) std::memcpy(&all[8 * byte], &planes.residues[byte][255], 8);
  const __m512i residues = _mm512_load_si512(all.data());
  const Rows modulus = all_rows(planes.modulus);
  Rows row_start = all_rows(first);
  for (u32 row = 0; row < 64; ++row, row_start = hn::Add(row_start, modulus)) {
    const u64 bits = rows[row * kWordLanes];
    const std::size_t count = hwy::PopCount(bits);
    __m512i found = _mm512_mask_compress_epi8(residues, bits, residues);
    for (std::size_t i = 0;; found = _mm512_alignr_epi32(found, found, 4)) {
      store_rows(hn::Add(Rows{_mm512_cvtepu8_epi32(_mm512_castsi512_si128(found))}, row_start), end + i);
      i += kRowLanes;
      if (HWY_LIKELY(i >= count)) break;
    }
    end += count;
  }
  return end;
}
#else
/// Appends `first` plus the residue of each set bit, for 64 rows. It takes a byte at a time and writes eight
/// offsets for each, beyond the new end too, since a loop over the bits would mispredict its end.
template <u32 kBytesPerRow>
HWY_INLINE u32* append_rows(const u64* rows, const AllPlanes& planes, u32 first, u32* end) {
  using ShortTag = hn::CappedTag<u16, 8>;
  constexpr std::size_t kShortLanes = hn::MaxLanes(ShortTag());
  // Offsets within the 64 rows fit 16 bits, which halves the stores.
  std::array<u16, 64 * 8 * kBytesPerRow + kMaxLanes> near;
  u16* near_end = near.data();
  const ResidueTable* const tables = planes.residues;
  const auto modulus = hn::Set(ShortTag(), static_cast<u16>(planes.modulus));
  auto row_start = hn::Zero(ShortTag());
  for (u32 row = 0; row < 64; ++row, row_start = hn::Add(row_start, modulus)) {
    const auto* const bytes = reinterpret_cast<const u8*>(rows + row * kWordLanes);
#pragma GCC unroll 6
    for (u32 byte = 0; byte < kBytesPerRow; ++byte) {
      const u64 bits = bytes[byte];
      for (std::size_t i = 0; i < 8; i += kShortLanes) {
        const auto residues = hn::LoadU(hn::Rebind<u8, ShortTag>(), &tables[byte][bits][i]);
        hn::StoreU(hn::Add(hn::PromoteTo(ShortTag(), residues), row_start), ShortTag(), near_end + i);
      }
      near_end += hwy::PopCount(bits);
    }
  }
  const std::size_t count = near_end - near.data();
  for (std::size_t i = 0; i < count; i += kRowLanes) {
    const Rows offsets = hn::PromoteTo(RowTag(), hn::LoadU(hn::Rebind<u16, RowTag>(), &near[i]));
    store_rows(hn::Add(offsets, all_rows(first)), end + i);
  }
  return end + count;
}
#endif

std::size_t order_survivors(const AllPlanes& planes, u32* offsets) {
  u32* end = offsets;
  u32 first = 0;
  for (std::size_t word = 0; word < kOrderedRows / 64; word += kWordLanes) {
    Words vectors[64];
    for (u32 plane = 0; plane < planes.count; ++plane) {
      const u64* const words = planes.words + plane * planes.stride_words + word;
      __builtin_prefetch(words + 2 * kOrderedRows / 64);  // there are more planes than the hardware follows
      vectors[plane] = hn::Not(hn::LoadU(WordTag(), words));
    }
    for (u32 plane = planes.count; plane < 64; ++plane) vectors[plane] = hn::Zero(WordTag());
    transpose(vectors);

    for (std::size_t lane = 0; lane < kWordLanes; ++lane, first += 64 * planes.modulus) {
      const u64* const rows = reinterpret_cast<const u64*>(vectors) + lane;
      end = planes.modulus == 30 ? append_rows<plane_count(30) / 8>(rows, planes, first, end)
                                 : append_rows<plane_count(210) / 8>(rows, planes, first, end);
    }
  }
  return end - offsets;
}

u32 largest_step(std::span<const u32> ascending) {
  u32 largest = 0;
  for (std::size_t i = 1; i < ascending.size(); ++i)
    largest = std::max(largest, ascending[i] - ascending[i - 1]);
  return largest;
}
