// D's sieve, which must know after each prime how many numbers of the segment are left.

/// ANDs a step of a pattern into one of the segment, and returns its members, spread over the lanes. Targets
/// that are slow to count bits take from those that it had before one for each byte that changed.
HWY_INLINE Wides lay_step(u8* step, const u8* pattern, [[maybe_unused]] const u64* before) {
#if HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_SCALAR
  return members_of<kStepBytes>([=](std::size_t i) HWY_ATTR {
    const Wides bits = hn::And(load_wides(step + i), load_wides(pattern + i));
    hn::Store(bits, WideTag(), reinterpret_cast<u64*>(step + i));
    return bits;
  });
#else
  const ByteTag tag;
  auto changed = hn::Set(tag, kStepBytes / kWideBytes);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kStepBytes; i += kWideBytes) {
    const auto bits = hn::Load(tag, step + i);
    const auto left = hn::And(bits, hn::LoadU(tag, pattern + i));
    hn::Store(left, tag, step + i);
    changed = hn::Add(changed, hn::VecFromMask(tag, hn::Eq(bits, left)));
  }
  return hn::Sub(hn::Load(WideTag(), before), hn::SumsOf8(changed));
#endif
}

/// ANDs a prime's pattern into the segment, and returns the bits left.
HWY_INLINE u32 lay_pattern(const Strikes& sieve, u32 prime, const Pattern& pattern) {
  const u8* const from = pattern.bytes;
  const u32 period = pattern.period;
  auto phase = static_cast<u32>(sieve.segment.low / kByteSpan % period);
  Wides left = hn::Zero(WideTag());
  u64* counted = sieve.steps;
  for (u8 *step = sieve.segment.bytes(), *const end = step + sieve.bytes; step != end; step += kStepBytes) {
    const Wides own = lay_step(step, from + phase, counted);
    hn::Store(own, WideTag(), counted);
    counted += kWideLanes;
    left = hn::Add(left, own);
    phase += kStepBytes;
    phase = std::min(phase, phase - period);
  }
  // Odd multiples are twice the prime apart, so only the least primes can strike two bits of a byte.
  if (kCountsWords || 2 * prime > kByteSpan) return static_cast<u32>(sum_of(left));
  Strikes recounted = sieve;
  count(recounted);
  return recounted.alive;
}

/// Clears bit i of the byte at `row + places[i]` for each i, and returns those of the bits that were set.
template <Upkeep kUpkeep, typename Index>
HWY_INLINE u32 strike_round(const Strikes& sieve, std::size_t row, const std::array<Index, 8>& places) {
  u8* const from = sieve.segment.bytes() + row;
  u32 struck = 0;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) {
    const u32 byte = from[places[bit]];
    from[places[bit]] = static_cast<u8>(byte & ~(1U << bit));
    struck += byte & 1U << bit;
    // Any lane will do, and may wrap. With lanes of their own, the hits of a round do not wait for each
    // other.
    if constexpr (kUpkeep == Upkeep::kSteps)
      sieve.steps[(row + places[bit]) / kStepBytes * kWideLanes + bit % kWideLanes] -= byte >> bit & 1;
  }
  return struck;
}

/// Writes `row + places[i]` for each set bit i, and up to 8 numbers in all.
HWY_INLINE void note(u32 bits, u32 row, const std::array<u32, 8>& places, u32* noted) {
#if HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_AVX2
  const hn::CappedTag<u32, 8> tag;
  const auto chosen = hn::TableLookupLanes(hn::LoadU(tag, places.data()),
                                           hn::SetTableIndices(tag, kSetBits[bits].places.data()));
  hn::StoreU(hn::Add(chosen, hn::Set(tag, row)), tag, noted);
#else
  for (u32 bit = 0; bit < 8; ++bit) {
    *noted = row + places[bit];
    noted += bits >> bit & 1;
  }
#endif
}

/// Strikes a prime's multiples, moves its hits on to the next segment, and returns how many bits it cleared.
/// For a tree, it writes the index of the byte of each to `noted`.
/// In `rounds` = size / prime rounds all eight hits fall within the segment; in one more, some may.
template <Upkeep kUpkeep>
HWY_INLINE u32 strike_multiples(const Strikes& sieve, u32 prime, u32 rounds, std::array<u32, 8>& hits,
                                u32* noted) {
  const u32 size = sieve.bytes;
  const std::array<u32, 8> first_round = hits;
  std::array<std::size_t, 8> places;
#pragma GCC unroll 8
  for (u32 bit = 0; bit < 8; ++bit) places[bit] = hits[bit];

  const hn::CappedTag<i32, 8> tag;
  alignas(32) std::array<u32, 8> last_round;
  for (u32 lane = 0; lane < 8; lane += static_cast<u32>(hn::Lanes(tag))) {
    auto* const next = reinterpret_cast<i32*>(hits.data() + lane);
    const auto hit = hn::Add(hn::LoadU(tag, next), hn::Set(tag, static_cast<i32>(rounds * prime)));
    // A hit beyond the segment goes to a zero byte after it. Each bit has its own, so that the misses of a
    // large prime do not wait for each other.
    hn::Store(hn::Min(hit, hn::Iota(tag, static_cast<i32>(size + lane))), tag,
              reinterpret_cast<i32*>(last_round.data() + lane));
    const auto past = hn::Sub(hit, hn::Set(tag, static_cast<i32>(size)));
    hn::StoreU(hn::Add(past, hn::And(hn::ShiftRight<31>(past), hn::Set(tag, static_cast<i32>(prime)))), tag,
               next);
  }

  std::size_t struck = 0;
  for (std::size_t row = 0, end = std::size_t{rounds} * prime; row != end; row += prime) {
    const u32 bits = strike_round<kUpkeep>(sieve, row, places);
    if constexpr (kUpkeep == Upkeep::kTree) note(bits, static_cast<u32>(row), first_round, noted + struck);
    struck += hwy::PopCount(bits);
  }
  const u32 bits = strike_round<kUpkeep>(sieve, 0, last_round);
  if constexpr (kUpkeep == Upkeep::kTree) note(bits, 0, last_round, noted + struck);
  return static_cast<u32>(struck + hwy::PopCount(bits));
}

/// Most hits fall on bits that are clear already. So with a tree, the loop only notes those that were not,
/// without a branch, and the tree takes them in afterwards.
template <Upkeep kUpkeep>
u32 strike_with(Strikes& sieve, u32 b, u32 last) {
  const Strikes local = sieve;  // a copy that the strikes cannot alias
  u32 alive = local.alive;
  u32 rounds = local.bytes / local.primes[b];
  u32 waiting = 0;
  do {
    local.survivors[b] += alive;
    const u32 prime = local.primes[b];
    if (kUpkeep == Upkeep::kSteps && prime <= kPatternLimit) {
      alive = lay_pattern(local, prime, local.patterns[b]);
      continue;
    }
    while (rounds * prime > local.bytes) --rounds;
    const u32 struck = strike_multiples<kUpkeep>(local, prime, rounds, local.hits[b], local.noted + waiting);
    alive -= struck;
    if constexpr (kUpkeep == Upkeep::kTree) waiting += struck;
    if (waiting >= kNotedStrikes) prune(local.tree, local.noted, std::exchange(waiting, 0));
  } while (++b <= last && local.next_leaf[b] >= local.end);
  prune(local.tree, local.noted, waiting);
  sieve.alive = alive;
  return b;
}

u32 strike(Strikes& sieve, u32 b, u32 last) {
  if (sieve.upkeep == Upkeep::kNone) return strike_with<Upkeep::kNone>(sieve, b, last);
  if (sieve.upkeep == Upkeep::kSteps) return strike_with<Upkeep::kSteps>(sieve, b, last);
  return strike_with<Upkeep::kTree>(sieve, b, last);
}
