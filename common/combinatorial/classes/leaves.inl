// Looking up leaves by class.

/// Calls `members_up_to(word, mask)` for each leaf, and adds what that gives to the sums.
template <typename Members>
HWY_INLINE void add_leaves(const Leaves& leaves, RowSums& sums, Counts& weights,
                           const Members& members_up_to) {
  // The first loop has no step that waits for memory, and the compiler does it in vectors.
  alignas(64) std::array<u32, kFilterBatch> words;
  alignas(64) std::array<u8, kFilterBatch> offsets;
  alignas(64) std::array<u8, kFilterBatch> residues;
  const std::size_t count = leaves.run.count;
  const Place* const places = leaves.places;
  const u32* const entries = leaves.run.entries;
  const auto least_entry = static_cast<u32>(leaves.run.least_m);
  const auto least_residue = static_cast<u32>(leaves.run.least_m % kWordSpan);
  const u32 m_mask = leaves.run.m_mask;
  for (std::size_t i = 0; i < count; ++i) {
    const u32 offset = places[i] & 0xFF;
    const u32 upper = offset >= kWordSpan ? 1 : 0;
    words[i] = 2 * long_word_of(places[i]) + upper;
    offsets[i] = static_cast<u8>(offset - upper * kWordSpan);
    residues[i] = static_cast<u8>((least_residue + ((entries[i] - least_entry) & m_mask)) % kWordSpan);
  }

  const Class* const times = kTimesResidue[leaves.leader].data();
  RowSums::Slot* const slots = &sums.slots[leaves.weight * kClassCount];
  i64* const weight_of = weights.data();
  const auto add = [&](std::size_t i, std::size_t is_minus, i64 weight) HWY_ATTR {
    const Class of = times[residues[i]];
    members_up_to(words[i], kBitsUpTo[offsets[i]]).add_to(slots[is_minus * kClassCount + of]);
    weight_of[of] += weight;
  };
  if (leaves.run.minus_bit == 0) {
    const i64 weight = RowSums::kWeights[leaves.weight];
    for (std::size_t i = 0; i < count; ++i) add(i, 0, weight);
  } else {
    for (std::size_t i = 0; i < count; ++i) add(i, places[i] >> 31, 1 - 2 * i64{places[i] >> 31});
  }
}

void add_ranked(const Leaves& leaves, const u32* words, const Row* before, RowSums& sums, Counts& weights) {
  add_leaves(leaves, sums, weights, [=](std::size_t word, u32 mask) HWY_ATTR {
    return HeldRow::of(before[word]) - HeldRow::minus_members(words[word] & mask);
  });
}

void add_by_lines(const Leaves& leaves, const ClassStrikes& sieve, RowSums& sums, Counts& weights) {
  const u32* const words = sieve.segment.words;
  const Row* const lines = sieve.lines;
  const Row* const pages = sieve.pages;
  add_leaves(leaves, sums, weights, [=](std::size_t word, u32 mask) HWY_ATTR {
    // A point is counted from the nearer end of its line.
    const std::size_t line = (word + kLineWords / 2) / kLineWords;
    const std::size_t edge = line * kLineWords;
    const std::size_t page = line / kPageLines;
    const HeldRow members = sum_of(pages, page) + sum_of(lines + page * kPageLines, line % kPageLines) -
                            HeldRow::minus_members(words[word] & mask);
    return word < edge ? members - members_of(words + word, edge - word)
                       : members + members_of(words + edge, word - edge);
  });
}
