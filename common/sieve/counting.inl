// Counting what the tiers have left.

constexpr u64 kFirstPhase = 0x1111'1111'1111'1111;

PhaseCounts count_survivors(const u64* words, const u64* partner, RowRange rows) {
  PhaseCounts counts{};
  if (rows.empty()) return counts;
  const auto add_word = [&](u32 word, u64 mask) HWY_ATTR {
    const u64 alive = ~(words[word] | partner[word]) & mask;
    for (u32 phase = 0; phase < kPhases; ++phase)
      counts[phase] += hwy::PopCount(alive & (kFirstPhase << phase));
  };
  const u32 last = (rows.end - 1) / 64;
  const u64 last_mask = ~u64{0} >> (63 - (rows.end - 1) % 64);
  u32 word = rows.begin / 64;
  add_word(word, ~bits_below(rows.begin) & (word == last ? last_mask : ~u64{0}));
  if (word++ == last) return counts;

  // Each phase has one bit in every nibble, so 15 vectors add up within the nibbles.
  constexpr u32 kRun = 15 * kWordLanes;
  const Words ones = hn::Set(WordTag(), kFirstPhase);
  const Words low_nibbles = hn::Set(WordTag(), 0x0f0f'0f0f'0f0f'0f0f);
  const Words low_bytes = hn::Set(WordTag(), 0x00ff'00ff'00ff'00ff);
  constexpr u32 kRunsPerSum = 64;  // keeps the sum of a word's four 16-bit fields below 2^16
  while (word + kRun <= last) {
    Words fields[kPhases];
    for (Words& field : fields) field = hn::Zero(WordTag());
    for (u32 run = 0; run < kRunsPerSum && word + kRun <= last; ++run) {
      Words nibbles[kPhases];
      for (Words& nibble : nibbles) nibble = hn::Zero(WordTag());
      for (const u32 end = word + kRun; word < end; word += kWordLanes) {
        Words struck = hn::Or(hn::LoadU(WordTag(), words + word), hn::LoadU(WordTag(), partner + word));
        for (Words& nibble : nibbles) {
          nibble = hn::Add(nibble, hn::AndNot(struck, ones));
          struck = hn::ShiftRight<1>(struck);
        }
      }
      for (u32 phase = 0; phase < kPhases; ++phase) {
        const Words bytes = hn::Add(hn::And(nibbles[phase], low_nibbles),
                                    hn::And(hn::ShiftRight<4>(nibbles[phase]), low_nibbles));
        fields[phase] = hn::Add(fields[phase], hn::And(hn::Add(bytes, hn::ShiftRight<8>(bytes)), low_bytes));
      }
    }
    for (u32 phase = 0; phase < kPhases; ++phase) {
      std::array<u64, kWordLanes> lanes;
      hn::StoreU(fields[phase], WordTag(), lanes.data());
      for (const u64 lane : lanes) counts[phase] += lane * 0x0001'0001'0001'0001 >> 48;
    }
  }
  for (; word < last; ++word) add_word(word, ~u64{0});
  add_word(last, last_mask);
  return counts;
}

/// For table rows narrower than the wheel, which hold at most one row of the plane.
void count_narrow_cells(const u64* words, const u64* partner, RowRange rows, u64 mask, CellWalk walk) {
  const u64 already_in_row = walk.step - walk.left_in_row;
  for (u32 row = rows.begin; row < rows.end; ++row) {
    if (((~(words[row / 64] | partner[row / 64]) & mask) >> (row % 64) & 1) == 0) continue;
    ++walk.cell[(already_in_row + u64{row - rows.begin} * walk.modulus) / walk.step * walk.columns];
  }
}

void count_cells(const u64* words, const u64* partner, RowRange rows, u64 mask, CellWalk walk) {
  if (walk.step < walk.modulus) return count_narrow_cells(words, partner, rows, mask, walk);

  // A table row ends at the plane's row ceil(distance / modulus), kept as a quotient and a remainder.
  u64 boundary = rows.begin + (walk.left_in_row + walk.modulus - 1) / walk.modulus;
  u64 remainder = (walk.left_in_row + walk.modulus - 1) % walk.modulus;
  const u64 whole_step = walk.step / walk.modulus;
  const u64 step_remainder = walk.step % walk.modulus;
  const auto alive = [&](u64 word) HWY_ATTR { return ~(words[word] | partner[word]) & mask; };

  // Running totals for a stretch of words make each cell a difference, with no branch on its width.
  constexpr u32 kStretch = 1024;
  std::array<u32, kStretch> before_word;
  const u32 word_end = divide_up(rows.end, 64U);
  u32 total = 0;
  auto counted = static_cast<u32>(hwy::PopCount(alive(rows.begin / 64) & bits_below(rows.begin)));
  for (u32 first = rows.begin / 64; first < word_end; first += kStretch) {
    const u32 stretch_end = std::min(first + kStretch, word_end);
    for (u32 word = first; word < stretch_end; ++word) {
      before_word[word - first] = total;
      total += static_cast<u32>(hwy::PopCount(alive(word)));
    }
    for (const u32 row_end = std::min(stretch_end * 64, rows.end); boundary < row_end;) {
      const auto row = static_cast<u32>(boundary);
      const u32 before =
          before_word[row / 64 - first] + static_cast<u32>(hwy::PopCount(alive(row / 64) & bits_below(row)));
      *walk.cell += before - counted;
      walk.cell += walk.columns;
      counted = before;
      remainder += step_remainder;
      const u64 carry = remainder >= walk.modulus ? 1 : 0;
      remainder -= carry * walk.modulus;
      boundary += whole_step + carry;
    }
  }
  if (rows.end % 64 != 0)
    total -= static_cast<u32>(hwy::PopCount(alive(word_end - 1) & ~bits_below(rows.end)));
  *walk.cell += total - counted;
}
