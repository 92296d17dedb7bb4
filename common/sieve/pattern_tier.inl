// The smallest primes hit nearly every vector, so their periodic patterns are ORed in whole.

constexpr std::size_t kVectorBytes = kWordLanes * sizeof(u64);

HWY_INLINE Words load_bytes(const u8* from) {
  Words words;
  std::memcpy(&words.raw, from, kVectorBytes);
  return words;
}

/// Reads consecutive vectors of a pattern from any byte on.
class PatternReader {
 public:
#if HWY_TARGET == HWY_AVX3_DL
  // An unaligned 64-byte load always spans two cache lines. One aligned load and a shuffle are quicker.
  HWY_INLINE PatternReader(const Pattern& pattern, u32 byte)
      : next_(pattern.bytes.at(byte / kVectorBytes * kVectorBytes)),
        shuffle_(hn::Add(hn::Iota(ByteTag(), 0), hn::Set(ByteTag(), static_cast<u8>(byte % kVectorBytes)))),
        held_(load_bytes(next_)) {}

  HWY_INLINE Words next() {
    next_ += kVectorBytes;
    const Words earlier = std::exchange(held_, load_bytes(next_));
    asm("" : "+v"(held_.raw));  // or the compiler loads it twice, once for each use
    return Words{_mm512_permutex2var_epi8(earlier.raw, shuffle_.raw, held_.raw)};
  }

 private:
  using ByteTag = hn::ScalableTag<u8>;
  const u8* next_;
  hn::Vec<ByteTag> shuffle_;
  Words held_;
#else
  HWY_INLINE PatternReader(const Pattern& pattern, u32 byte) : next_(pattern.bytes.at(byte)) {}

  HWY_INLINE Words next() { return load_bytes(std::exchange(next_, next_ + kVectorBytes)); }

 private:
  const u8* next_;
#endif
};

HWY_INLINE void lay_tile(u8* tile, const u8* start, const Pattern* patterns, u32* positions) {
  constexpr std::size_t kSums = kVectorBytes == 64 ? 16 : 8;  // half of the registers
  for (u32 byte = 0; byte < kTileBytes; byte += kSums * kVectorBytes) {
    Words sums[kSums];
    for (std::size_t i = 0; i < kSums; ++i) {
      sums[i] = start != nullptr ? load_bytes(start + byte + i * kVectorBytes) : hn::Zero(WordTag());
    }
#pragma GCC unroll 1
    for (std::size_t i = 0; i < kPatternsPerPass; i += 2) {
      PatternReader first(patterns[i], positions[i] + byte);
      PatternReader second(patterns[i + 1], positions[i + 1] + byte);
#pragma GCC unroll 16
      for (Words& sum : sums) sum = hn::Or3(sum, first.next(), second.next());
    }
    for (std::size_t i = 0; i < kSums; ++i)
      std::memcpy(tile + byte + i * kVectorBytes, &sums[i].raw, kVectorBytes);
  }
}

void lay_patterns(u8* bitmap, u32 bytes, const u8* start, std::span<const Pattern> patterns, u32* positions) {
  for (std::size_t first = 0; first < patterns.size(); first += kPatternsPerPass) {
    std::array<u32, kPatternsPerPass> position;
    std::array<u32, kPatternsPerPass> period;
    std::array<u32, kPatternsPerPass> advance;
    for (std::size_t i = 0; i < kPatternsPerPass; ++i) {
      position[i] = positions[first + i];
      period[i] = patterns[first + i].period;
      advance[i] = kTileBytes % period[i];
    }
    const u8* const earlier = first == 0 ? start : bitmap;
    for (u32 tile = 0; tile < bytes; tile += kTileBytes) {
      lay_tile(bitmap + tile, earlier != nullptr ? earlier + tile : nullptr, &patterns[first],
               position.data());
      for (std::size_t i = 0; i < kPatternsPerPass; ++i) {
        position[i] = std::min(position[i] + advance[i], position[i] + advance[i] - period[i]);
      }
    }
    std::copy(position.begin(), position.end(), positions + first);
  }
}
