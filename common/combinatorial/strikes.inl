// D's sieve, which must know after each prime how many numbers of the segment are left.

/// ANDs a pattern into the segment, and returns the bits left.
HWY_INLINE u32 lay_pattern(const Strikes& sieve, const Pattern& pattern) {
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

/// Clears bit i of the byte at `places[i]` for each i, and returns how many were set.
template <typename Place>
HWY_INLINE u32 strike_round(u8* row, const std::array<Place, 8>& places) {
  u32 struck = 0;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) {
    const u32 byte = row[places[bit]];
    row[places[bit]] = static_cast<u8>(byte & ~(1U << bit));
    struck += byte & 1U << bit;
  }
  return static_cast<u32>(hwy::PopCount(struck));
}

/// Strikes a prime's multiples, moves its hits on to the next segment, and returns how many bits it cleared.
/// In `rounds` = size / prime rounds all eight hits fall within the segment; in one more, some may.
HWY_INLINE u32 strike_multiples(u8* bytes, u32 size, u32 prime, u32 rounds, std::array<u32, 8>& hits) {
  std::array<std::size_t, 8> places;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) places[bit] = hits[bit];

  const hn::CappedTag<i32, 8> tag;
  alignas(32) std::array<u32, 8> last_round;
  for (u32 lane = 0; lane < 8; lane += static_cast<u32>(hn::Lanes(tag))) {
    auto* const next = reinterpret_cast<i32*>(hits.data() + lane);
    const auto hit = hn::Add(hn::LoadU(tag, next), hn::Set(tag, static_cast<i32>(rounds * prime)));
    // A hit beyond the segment goes to one of the zero bytes after it.
    hn::Store(hn::Min(hit, hn::Add(hn::Iota(tag, 0), hn::Set(tag, static_cast<i32>(size + lane)))), tag,
              reinterpret_cast<i32*>(last_round.data() + lane));
    const auto past = hn::Sub(hit, hn::Set(tag, static_cast<i32>(size)));
    hn::StoreU(hn::Add(past, hn::And(hn::ShiftRight<31>(past), hn::Set(tag, static_cast<i32>(prime)))), tag,
               next);
  }

  u32 struck = 0;
  for (u8 *row = bytes, *const end = bytes + rounds * prime; row != end; row += prime) {
    struck += strike_round(row, places);
  }
  return struck + strike_round(bytes, last_round);
}

u32 strike(Strikes& sieve, u32 b, u32 last) {
  const Strikes local = sieve;  // a copy that the strikes cannot alias
  u32 alive = local.alive;
  u32 rounds = local.bytes / local.primes[b];
  do {
    local.survivors[b] += alive;
    const u32 prime = local.primes[b];
    if (prime <= kPatternLimit) {
      alive = lay_pattern(local, local.patterns[b]);
    } else {
      while (rounds * prime > local.bytes) --rounds;
      alive -= strike_multiples(local.segment.bytes(), local.bytes, prime, rounds, local.hits[b]);
    }
  } while (++b <= last && local.next_leaf[b] >= local.end);
  sieve.alive = alive;
  return b;
}
