// D's sieve, which must know after each prime how many numbers of each class are left in each line.

constexpr u32 kLineBytes = kLineWords * sizeof(u32);
constexpr u32 kPageBytes = kLineBytes * kPageLines;

HWY_INLINE std::size_t pages_of(const ClassStrikes& sieve) { return divide_up(sieve.bytes, kPageBytes); }

void count_lines(const ClassStrikes& sieve) {
  const std::size_t lines = sieve.bytes / kLineBytes;
  for (std::size_t line = 0; line < lines; ++line)
    members_of(sieve.segment.words + line * kLineWords, kLineWords).store(sieve.lines[line]);
  for (std::size_t page = 0; page < pages_of(sieve); ++page) {
    const std::size_t first = page * kPageLines;
    sum_of(sieve.lines + first, std::min<std::size_t>(kPageLines, lines - first)).store(sieve.pages[page]);
  }
}

HWY_INLINE void strike_bit(const ClassStrikes& sieve, std::size_t at, u32 bit) {
  u8& byte = sieve.segment.bytes()[at];
  const u32 before = byte;
  byte = static_cast<u8>(before & ~(1U << bit));
  const auto hit = static_cast<u16>(before >> bit & 1);
  const std::size_t of = at % sizeof(u32) * 8 + bit;
  sieve.lines[at / kLineBytes][of] -= hit;
  sieve.pages[at / kPageBytes][of] -= hit;
}

u32 strike(const ClassStrikes& sieve, u32 b, u32 last) {
  const ClassStrikes local = sieve;  // a copy that the strikes cannot alias
  const u32 size = local.bytes;
  do {
    Row alive;
    sum_of(local.pages, pages_of(local)).store(alive);
    local.survivors[b] += alive;

    const u32 prime = local.primes[b];
    const std::array<u32, 8> hits = local.hits[b];
    u32 row = 0;
    for (; row + prime <= size; row += prime) {
#pragma GCC unroll 8
      for (u32 bit = 0; bit < 8; ++bit) strike_bit(local, row + hits[bit], bit);
    }
    // A hit beyond the segment goes to a zero byte after it.
#pragma GCC unroll 8
    for (u32 bit = 0; bit < 8; ++bit) strike_bit(local, std::min(row + hits[bit], size + bit), bit);
    for (u32 bit = 0; bit < 8; ++bit) {
      const u32 hit = row + hits[bit];
      local.hits[b][bit] = hit - size + (hit < size ? prime : 0);
    }
  } while (++b <= last && local.next_leaf[b] >= local.end);
  return b;
}
