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

/// Appends `first + residues[bit]` for each set bit. It writes whole runs, beyond the new end too, since a
/// loop of the exact length would mispredict its end.
HWY_INLINE u32* append_residues(u64 bits, u32 first, const u8* residues, u32* end) {
  u32* const new_end = end + hwy::PopCount(bits);
  constexpr u64 kSpareBit = u64{1} << 63;
  constexpr int kRun = 10;
  do {
#pragma GCC unroll 10
    for (int i = 0; i < kRun; ++i, bits &= bits - 1) {
      u32 offset = first + residues[std::countr_zero(bits | kSpareBit)];
      asm("" : "+r"(offset));  // or the compiler gathers the run into a vector, which is slower
      *end++ = offset;
    }
  } while (end < new_end);
  return new_end;
}

std::size_t order_survivors(const AllPlanes& planes, u32* offsets) {
  const u8* const residues = planes.residues;
  const u32 modulus = planes.modulus;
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

    std::array<std::array<u64, kWordLanes>, 64> by_row;
    for (std::size_t row = 0; row < 64; ++row) hn::StoreU(vectors[row], WordTag(), by_row[row].data());
    for (std::size_t lane = 0; lane < kWordLanes; ++lane) {
      for (std::size_t row = 0; row < 64; ++row, first += modulus) {
        end = append_residues(by_row[row][lane], first, residues, end);
      }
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
