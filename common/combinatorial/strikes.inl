// D's sieve, which must know after each prime how many numbers of the segment are left.

#if HWY_TARGET == HWY_AVX3_DL
/// Whether `Strikes::line_members` is kept up to date.
constexpr bool kCountsLines = false;

void count(Strikes& sieve) { sieve.alive = rank(sieve.segment, sieve.bytes); }

/// ANDs a prime's pattern into the segment, and returns the bits left.
HWY_INLINE u32 lay_pattern(const Strikes& sieve, u32 /*prime*/, const Pattern& pattern, u32 /*alive*/) {
  u8* const bytes = sieve.segment.bytes();
  const u8* const from = pattern.bytes;
  const u32 period = pattern.period;
  auto phase = static_cast<u32>(sieve.segment.low / kByteSpan % period);
  Wides left = hn::Zero(WideTag());
  for (u8 *step = bytes, *const end = bytes + sieve.bytes; step != end; step += kStepBytes) {
    Wides own = hn::Zero(WideTag());
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kStepBytes; i += kWideBytes) {
      const Wides bits = hn::And(load_wides(step + i), load_wides(from + phase + i));
      hn::Store(bits, WideTag(), reinterpret_cast<u64*>(step + i));
      own = hn::Add(own, hn::PopulationCount(bits));
    }
    left = hn::Add(left, own);
    phase += kStepBytes;
    phase = std::min(phase, phase - period);
  }
  return static_cast<u32>(sum_of(left));
}
#else
constexpr bool kCountsLines = true;

u32 count_lines(const Strikes& sieve) {
  const u8* const bytes = sieve.segment.bytes();
  u32* const line_members = sieve.line_members;
  u32 alive = 0;
  for (std::size_t line = 0, lines = sieve.bytes / kLineBytes; line < lines; ++line) {
    u32 members = 0;
#pragma GCC unroll 8
    for (u32 i = 0; i < kLineBytes; i += 8) members += std::popcount(load_u64(bytes + line * kLineBytes + i));
    line_members[line] = members;
    alive += members;
  }
  return alive;
}

void count(Strikes& sieve) {
  std::memset(sieve.segment.bytes() + sieve.bytes, 0, kSpareLines * kLineBytes);
  std::fill_n(sieve.line_members, kSegmentLines, 0);
  sieve.alive = count_lines(sieve);
}

/// ANDs a line of a pattern into one of the segment, and returns how many bytes that changed.
HWY_INLINE u32 lay_line(u8* line, const u8* pattern) {
  std::size_t changed = 0;
#if HWY_TARGET == HWY_SCALAR
  constexpr u64 kLowBits = 0x0101010101010101;
  for (u32 i = 0; i < kLineBytes; i += 8) {
    const u64 bits = load_u64(line + i);
    const u64 left = bits & load_u64(pattern + i);
    std::memcpy(line + i, &left, sizeof left);
    const u64 struck = bits ^ left;
    changed += (((struck & 0x7F * kLowBits) + 0x7F * kLowBits) | struck) >> 7 & kLowBits;
  }
  changed = changed * kLowBits >> 56;
#else
  const ByteTag tag;
  changed = kLineBytes;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kLineBytes; i += hn::Lanes(tag)) {
    const auto bits = hn::Load(tag, line + i);
    const auto left = hn::And(bits, hn::LoadU(tag, pattern + i));
    hn::Store(left, tag, line + i);
    changed -= hn::CountTrue(tag, hn::Eq(bits, left));
  }
#endif
  return static_cast<u32>(changed);
}

HWY_INLINE u32 lay_pattern(const Strikes& sieve, u32 prime, const Pattern& pattern, u32 alive) {
  const u8* const from = pattern.bytes;
  const u32 period = pattern.period;
  auto phase = static_cast<u32>(sieve.segment.low / kByteSpan % period);
  u32* members = sieve.line_members;
  for (u8 *step = sieve.segment.bytes(), *const end = step + sieve.bytes; step != end; step += kStepBytes) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kStepBytes; i += kLineBytes) {
      const u32 struck = lay_line(step + i, from + phase + i);
      *members++ -= struck;
      alive -= struck;
    }
    phase += kStepBytes;
    phase = std::min(phase, phase - period);
  }
  // Odd multiples are twice the prime apart, so only the least primes can strike two bits of a byte.
  return 2 * prime > kByteSpan ? alive : count_lines(sieve);
}
#endif

/// Clears bit i of the byte at `row + places[i]` for each i, and returns how many were set.
template <typename Place>
HWY_INLINE u32 strike_round(const Strikes& sieve, u8* row, const std::array<Place, 8>& places) {
  u32 struck = 0;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) {
    const u32 byte = row[places[bit]];
    row[places[bit]] = static_cast<u8>(byte & ~(1U << bit));
    if constexpr (kCountsLines) {
      const u32 hit = byte >> bit & 1;
      sieve.line_members[static_cast<std::size_t>(row - sieve.segment.bytes() + places[bit]) / kLineBytes] -=
          hit;
      struck += hit;
    } else {
      struck += byte & 1U << bit;
    }
  }
  return kCountsLines ? struck : static_cast<u32>(hwy::PopCount(struck));
}

/// From this many rounds on, adding up the lines afterwards is quicker than counting every hit twice.
constexpr u32 kManyRounds = 12;

HWY_INLINE u32 sum_of_lines(const u32* line_members) {
  std::array<Ints, 2> sums{hn::Zero(IntTag()), hn::Zero(IntTag())};
#pragma GCC unroll 32
  for (std::size_t line = 0; line < kSegmentLines; line += 2 * kLanes) {
    sums[0] = hn::Add(sums[0], load_ints(line_members + line));
    sums[1] = hn::Add(sums[1], load_ints(line_members + line + kLanes));
  }
  return hn::GetLane(hn::SumOfLanes(IntTag(), hn::Add(sums[0], sums[1])));
}

/// Strikes a prime's multiples, moves its hits on to the next segment, and returns the bits left.
/// In `rounds` = size / prime rounds all eight hits fall within the segment; in one more, some may.
HWY_INLINE u32 strike_multiples(const Strikes& sieve, u32 prime, u32 rounds, std::array<u32, 8>& hits,
                                u32 alive) {
  u8* const bytes = sieve.segment.bytes();
  const u32 size = sieve.bytes;
  std::array<std::size_t, 8> places;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) places[bit] = hits[bit];

  const hn::CappedTag<i32, 8> tag;
  alignas(32) std::array<u32, 8> last_round;
  for (u32 lane = 0; lane < 8; lane += static_cast<u32>(hn::Lanes(tag))) {
    auto* const next = reinterpret_cast<i32*>(hits.data() + lane);
    const auto hit = hn::Add(hn::LoadU(tag, next), hn::Set(tag, static_cast<i32>(rounds * prime)));
    // A hit beyond the segment goes to a zero byte after it. Each bit has its own, and its own line if lines
    // are counted, so that the misses of a large prime do not wait for each other.
    const auto spare = hn::ShiftLeft < kCountsLines ? std::countr_zero(kLineBytes)
                                                    : 0 > (hn::Iota(tag, static_cast<i32>(lane)));
    hn::Store(hn::Min(hit, hn::Add(spare, hn::Set(tag, static_cast<i32>(size)))), tag,
              reinterpret_cast<i32*>(last_round.data() + lane));
    const auto past = hn::Sub(hit, hn::Set(tag, static_cast<i32>(size)));
    hn::StoreU(hn::Add(past, hn::And(hn::ShiftRight<31>(past), hn::Set(tag, static_cast<i32>(prime)))), tag,
               next);
  }

  u8* const end = bytes + rounds * prime;
  if (kCountsLines && rounds >= kManyRounds) {
    for (u8* row = bytes; row != end; row += prime) strike_round(sieve, row, places);
    strike_round(sieve, bytes, last_round);
    return sum_of_lines(sieve.line_members);
  }
  for (u8* row = bytes; row != end; row += prime) alive -= strike_round(sieve, row, places);
  return alive - strike_round(sieve, bytes, last_round);
}

u32 strike(Strikes& sieve, u32 b, u32 last) {
  const Strikes local = sieve;  // a copy that the strikes cannot alias
  u32 alive = local.alive;
  u32 rounds = local.bytes / local.primes[b];
  do {
    local.survivors[b] += alive;
    const u32 prime = local.primes[b];
    if (prime <= kPatternLimit) {
      alive = lay_pattern(local, prime, local.patterns[b], alive);
    } else {
      while (rounds * prime > local.bytes) --rounds;
      alive = strike_multiples(local, prime, rounds, local.hits[b], alive);
    }
  } while (++b <= last && local.next_leaf[b] >= local.end);
  sieve.alive = alive;
  return b;
}
