// Looking up a few leaves in a segment of D, from the counts of its lines.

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
  const Divide divide(run, sieve.segment.low);
  Batch<Divide> batch(divide, run.entries, run.count);
  const u32* const places = batch.places();
#pragma GCC unroll 64
  for (u32 line = 0; line < kSegmentLines; line += kLanes) {
    running = hn::Add(running, load_ints(line_members + line));
    store_ints(running, &passed[kLanes + line]);
  }

  const u32* const words = sieve.segment.words;
  RunSum sum;
  Ints total = hn::Zero(IntTag());
  for (std::size_t leaf = 0; leaf < run.count; ++leaf) {
    const std::size_t line = word_of(places[leaf]) / kLineWords;
    const Ints members = hn::Add(
        load_ints(&passed[line]),
        members_in_line(sieve.segment.bytes() + line * kLineBytes, word_of(places[leaf]) % kLineWords * 4));
    // Flipping every bit of v gives -v - 1.
    const i64 flip = (run.entries[leaf] & run.minus_bit) != 0 ? -1 : 0;
    total = hn::Add(total, hn::Xor(members, all_ints(static_cast<u64>(flip))));
    sum.members += i64{members_in_word(words, places[leaf])} ^ flip;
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
