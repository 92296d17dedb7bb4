// Looking up the leaves of many runs that share their q. tiles.hpp has the idea and the bound on the error.

/// AVX-512 picks the words of 16 leaves at once, which is quicker than any table.
constexpr bool kUsesTiles = HWY_TARGET != HWY_AVX3_DL;

constexpr u32 kOddsInByte = kByteSpan / 2;

/// For each byte of a bitmap, its members among its first 0, 1, 2 ... 15 odd numbers.
alignas(64) constexpr auto kCountsInByte = [] {
  std::array<std::array<u16, kOddsInByte + 1>, 256> counts{};
  for (u32 byte = 0; byte < 256; ++byte) {
    for (u32 odds = 1; odds <= kOddsInByte; ++odds)
      counts[byte][odds] = static_cast<u16>(std::popcount(byte & kBitsUpTo[2 * odds - 1]));
  }
  return counts;
}();

/// The same members, with a bit for each odd number.
constexpr auto kOddBits = [] {
  std::array<u16, 256> bits{};
  for (u32 byte = 0; byte < 256; ++byte) {
    for (u32 bit = 0; bit < 8; ++bit) bits[byte] |= static_cast<u16>((byte >> bit & 1) << kResidues[bit] / 2);
  }
  return bits;
}();

void spread_counts(const u8* bitmap, std::size_t bytes, u16* counts) {
  const hn::CappedTag<u16, kOddsInByte + 1> tag;
  u64 passed = 0;
  for (std::size_t i = 0; i < bytes; ++i, counts += kOddsInByte) {
    const u8 byte = bitmap[i];
    const auto before = hn::Set(tag, static_cast<u16>(passed));
    for (std::size_t lane = 0; lane <= kOddsInByte; lane += hn::Lanes(tag))
      hn::StoreU(hn::Add(before, hn::Load(tag, kCountsInByte[byte].data() + lane)), tag, counts + lane);
    passed += hwy::PopCount(byte);
  }
}

void spread_bits(const u8* bitmap, std::size_t bytes, u32* words) {
  u32 passed = 0;
  const auto append = [&](u64 bits) HWY_ATTR {
    passed += static_cast<u32>(hwy::PopCount(static_cast<u32>(bits)));
    words[kOddWords] = passed;
    *words++ = static_cast<u32>(bits);
  };
  u64 waiting = 0;
  u32 filled = 0;
  for (std::size_t i = 0; i < bytes; i += 2) {
    waiting |= (kOddBits[bitmap[i]] | u64{kOddBits[bitmap[i + 1]]} << kOddsInByte) << filled;
    filled += 2 * kOddsInByte;
    if (filled < 32) continue;
    append(waiting);
    waiting >>= 32;
    filled -= 32;
  }
  append(waiting);
}

/// The high half of a double from kCellBias on, less that of kCellBias, is its cell.
constexpr std::uintptr_t kCellBiasBits = std::bit_cast<u64>(kCellBias) >> 32;

/// `sum(cells, count)` adds up the primes up to each of so many biased cells, which are every other number.
template <typename Sum>
HWY_INLINE void sum_tile_with(const Tile& tile, std::span<TileRun> runs, const Sum& sum) {
  const hn::ScalableTag<double> tag;
  const hn::Rebind<i32, decltype(tag)> half;
  constexpr std::size_t kDoubles = hn::MaxLanes(tag);
  alignas(64) std::array<double, kMostTileWidth + 4 * kDoubles> slopes;
  alignas(64) std::array<u32, 2 * (kMostTileWidth + 2 * kDoubles)> cells;

  const auto origin = hn::Set(tag, real(static_cast<i64>(tile.origin)));
  for (std::size_t i = 0; i < tile.end - tile.first + 2 * kDoubles; i += kDoubles) {
    const auto entries = hn::LoadU(half, reinterpret_cast<const i32*>(tile.entries + tile.first + i));
    const auto step = hn::PromoteTo(tag, hn::Sub(entries, hn::Set(half, static_cast<i32>(tile.origin))));
    hn::Store(hn::Div(step, hn::Mul(origin, hn::Add(origin, step))), tag, &slopes[i]);
  }

  for (TileRun& run : runs) {
    const u32 first = std::max(run.first, tile.first);
    const u32 end = std::min(run.end, tile.end);
    if (first >= end) continue;
    const double* const own = &slopes[first - tile.first];
    const std::size_t count = end - first;
    const auto n = hn::Set(tag, run.half_n);
    const auto start = hn::Set(tag, run.start);
#if HWY_TARGET == HWY_SCALAR
    u32 least = ~u32{0};
    for (std::size_t i = 0; i < count; ++i) {
      const auto bits = std::bit_cast<u64>(hn::GetLane(hn::NegMulAdd(n, hn::LoadU(tag, own + i), start)));
      least = std::min(least, static_cast<u32>(bits));
      cells[2 * i + 1] = static_cast<u32>(bits >> 32);
    }
    run.is_doubtful |= least < kLeastSureFraction;
#else
    const hn::ScalableTag<u32> halves;
    auto least = hn::Set(halves, ~u32{0});
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; i += 2 * kDoubles) {
      const auto one = hn::BitCast(halves, hn::NegMulAdd(n, hn::LoadU(tag, own + i), start));
      const auto other = hn::BitCast(halves, hn::NegMulAdd(n, hn::LoadU(tag, own + i + kDoubles), start));
      least = hn::Min(least, hn::Min(one, other));
      hn::Store(one, halves, &cells[2 * i]);
      hn::Store(other, halves, &cells[2 * (i + kDoubles)]);
    }
    run.is_doubtful |= !hn::AllFalse(halves, hn::Lt(least, hn::Set(halves, kLeastSureFraction)));
#endif
    run.members += sum(&cells[1], count);
  }
}

void sum_tile(const Tile& tile, std::span<TileRun> runs) {
  // The addresses take the bias of the cells, which spares each leaf a subtraction.
  if (tile.counts != nullptr) {
    const std::uintptr_t counts = std::bit_cast<std::uintptr_t>(tile.counts) - kCellBiasBits * sizeof(u16);
    return sum_tile_with(tile, runs, [counts](const u32* cells, std::size_t count) HWY_ATTR {
      const auto at = [=](std::size_t i) {
        return *std::bit_cast<const u16*>(counts + cells[2 * i] * sizeof(u16));
      };
      u32 one = 0;
      u32 other = 0;
      std::size_t i = 0;
      for (; i + 8 <= count; i += 8) {
        one += at(i) + at(i + 1) + at(i + 2) + at(i + 3);
        other += at(i + 4) + at(i + 5) + at(i + 6) + at(i + 7);
      }
      for (; i < count; ++i) one += at(i);
      return one + other;
    });
  }
  const std::uintptr_t words = std::bit_cast<std::uintptr_t>(tile.words) - kCellBiasBits / 32 * sizeof(u32);
  std::uintptr_t totals = words + kOddWords * sizeof(u32);
  asm("" : "+r"(totals));  // a register of its own spares each leaf an instruction
  sum_tile_with(tile, runs, [words, totals](const u32* cells, std::size_t count) HWY_ATTR {
    u32 through = 0;
    u32 beyond = 0;
    const auto add = [&](std::size_t i) HWY_ATTR {
      const u32 cell = cells[2 * i];
      const std::uintptr_t word = std::uintptr_t{cell / 32} * sizeof(u32);
      through += *std::bit_cast<const u32*>(totals + word);
      beyond += static_cast<u32>(std::popcount(*std::bit_cast<const u32*>(words + word) >> cell % 32));
      // Left alone, the compiler regroups the sums and runs out of registers.
      asm("" : "+r"(through), "+r"(beyond));
    };
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
#pragma GCC unroll 8
      for (std::size_t j = 0; j < 8; ++j) add(i + j);
    }
    for (; i < count; ++i) add(i);
    return through - beyond;
  });
}
