// The smallest primes hit nearly every vector, so their periodic patterns are ORed in whole.

HWY_INLINE Words load_bytes(const u8* from) {
  Words words;
  std::memcpy(&words.raw, from, sizeof(words.raw));
  return words;
}

HWY_INLINE void lay_pass(u8* bitmap, u32 bytes, const u8* start, const Pattern* patterns, u32* positions) {
  std::array<const u8*, kPatternsPerPass> cursors;
  std::array<const u8*, kPatternsPerPass> wraps;
  std::array<std::ptrdiff_t, kPatternsPerPass> advances;
  std::array<std::ptrdiff_t, kPatternsPerPass> periods;
  for (std::size_t i = 0; i < kPatternsPerPass; ++i) {
    cursors[i] = patterns[i].bytes.data() + positions[i];
    wraps[i] = patterns[i].bytes.data() + patterns[i].period;
    advances[i] = kTileBytes % patterns[i].period;
    periods[i] = patterns[i].period;
  }
  for (u32 tile = 0; tile < bytes; tile += kTileBytes) {
#pragma GCC unroll 8
    for (u32 byte = 0; byte < kTileBytes; byte += kWordLanes * sizeof(u64)) {
      Words sum = start != nullptr ? load_bytes(start + tile + byte) : hn::Zero(WordTag());
      for (std::size_t i = 0; i < kPatternsPerPass; i += 2) {
        sum = hn::Or3(sum, load_bytes(cursors[i] + byte), load_bytes(cursors[i + 1] + byte));
      }
      std::memcpy(bitmap + tile + byte, &sum.raw, sizeof(sum.raw));
    }
    for (std::size_t i = 0; i < kPatternsPerPass; ++i) {
      cursors[i] += advances[i];
      cursors[i] -= cursors[i] >= wraps[i] ? periods[i] : 0;
    }
  }
  for (std::size_t i = 0; i < kPatternsPerPass; ++i) {
    positions[i] = static_cast<u32>(cursors[i] - patterns[i].bytes.data());
  }
}

void lay_patterns(u8* bitmap, u32 bytes, const u8* start, std::span<const Pattern> patterns, u32* positions) {
  for (std::size_t i = 0; i < patterns.size(); i += kPatternsPerPass) {
    lay_pass(bitmap, bytes, i == 0 ? start : bitmap, &patterns[i], positions + i);
  }
}
