// Looking up leaves on targets that count the bits of a word far more cheaply than those of a vector.

/// A place is a point's offset in units of 1/256 of a word, rounded.
constexpr float kPlacesPerNumber = 256.0F / kWordSpan;

/// For the low byte of a place, the bits of its word that stand for the numbers up to its point.
alignas(64) constexpr auto kBitsUpToPlace = [] {
  std::array<u32, 256> masks{};
  for (u32 place = 0; place < 256; ++place) masks[place] = kBitsUpTo[(place * kWordSpan + 128) / 256];
  return masks;
}();

/// For an offset below kMaxRunSpan, the product is off by less than 0.48, and rounding it adds 0.5.
/// Neighbouring offsets are 2.13 apart, so each place belongs to one offset, and a word's first offset gives
/// its first place.
HWY_INLINE Ints places_of(Ints biased) {
  constexpr float kUnsignedBias = 0x1p23F;
  const Floats offset = hn::Sub(hn::BitCast(FloatTag(), biased), all_floats(kBias));
  const Floats place = hn::MulAdd(offset, all_floats(kPlacesPerNumber), all_floats(kUnsignedBias));
  return hn::BitCast(IntTag(), hn::Xor(place, all_floats(kUnsignedBias)));
}

HWY_INLINE std::size_t word_of(u32 place) { return place >> 8; }

/// The members in a place's word, up to its point.
HWY_INLINE u32 members_in_word(const u32* words, u32 place) {
  return static_cast<u32>(std::popcount(words[word_of(place)] & kBitsUpToPlace[place & 0xFF]));
}

/// From 1 to kBatch leaves. Each step of their lookup is a loop of its own, since in one loop the steps would
/// wait too long for each other. The loops copy the divider, so that it stays in registers.
template <typename Divide>
struct Batch {
  HWY_INLINE Batch(const Divide& divider, const u32* first, std::size_t size)
      : divide(divider), entries(first), count(size) {
    each([this, local = divide](Ints next, auto, std::size_t i)
             HWY_ATTR { store_ints(local.estimate(next), &list[i]); });
  }

  template <typename Visit>
  HWY_INLINE void each(const Visit& visit) const {
    for_each_vector(entries, count, visit);
  }

  /// Replaces the estimates by the places.
  HWY_INLINE const u32* places() {
    each([this, local = divide](Ints next, auto, std::size_t i)
             HWY_ATTR { store_ints(places_of(local.correct(next, load_ints(&list[i]))), &list[i]); });
    return list.data();
  }

  const Divide& divide;
  const u32* entries;
  std::size_t count;
  /// At first the biased estimates of the offsets.
  alignas(64) std::array<u32, kBatch> list;
};

/// Adds up counts with the signs of their entries.
template <bool kPacked>
class SignedSum {
 public:
  explicit SignedSum(u32 minus_bit) : minus_bit_(all_ints(minus_bit)) {}

  HWY_INLINE void add(Ints entries, hn::Mask<IntTag> valid, Ints counts) {
    if constexpr (kPacked) {
      // Flipping every bit of v gives -v - 1.
      const Ints flips = hn::VecFromMask(IntTag(), hn::TestBit(entries, minus_bit_));
      counts = hn::Xor(counts, flips);
      minuses_ = hn::Sub(minuses_, hn::IfThenElseZero(valid, flips));
    }
    sums_ = hn::Add(sums_, hn::IfThenElseZero(valid, counts));
  }

  [[nodiscard]] HWY_INLINE RunSum total(std::size_t count) const {
    const i64 minuses = hn::GetLane(hn::SumOfLanes(IntTag(), minuses_));
    return {hn::GetLane(hn::SumOfLanes(IntTag(), sums_)) + minuses, static_cast<i64>(count) - 2 * minuses};
  }

 private:
  Ints minus_bit_;
  Ints sums_ = hn::Zero(IntTag());
  Ints minuses_ = hn::Zero(IntTag());
};

/// Looks up a batch with plain loads, which are quicker than a gather.
template <bool kPacked, typename Divide>
HWY_INLINE RunSum look_up_singly(Batch<Divide>& batch, u32 minus_bit, const u32* words, const u32* before) {
  const u32* const places = batch.places();
  const std::size_t count = batch.count;
  u32 members = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) {
    const u32 found = before[word_of(places[i])] + members_in_word(words, places[i]);
    if constexpr (kPacked) {
      batch.list[i] = found;
    } else {
      members += found;
    }
  }
  if constexpr (!kPacked) return {members, static_cast<i64>(count)};
  SignedSum<true> sum(minus_bit);
  batch.each([&](Ints next, auto valid, std::size_t i)
                 HWY_ATTR { sum.add(next, valid, load_ints(&batch.list[i])); });
  return sum.total(count);
}

#if HWY_TARGET == HWY_AVX2
#include "common/combinatorial/windows_avx2.inl"
#endif

template <bool kPacked, typename Divide>
HWY_INLINE RunSum look_up_batch(Batch<Divide>& batch, u32 minus_bit, const Bitmap& bitmap) {
#if HWY_TARGET == HWY_AVX2
  // These average distances between points leave room in the window for the uneven spacing of primes.
  const std::size_t span = batch.list[0] - batch.list[batch.count - 1] + 1;  // each estimate may be 1 high
  if (span <= 90 * batch.count)
    return look_up_nearby<kPacked, 8>(batch, minus_bit, bitmap.words, bitmap.before);
  if (span <= 200 * batch.count)
    return look_up_nearby<kPacked, 16>(batch, minus_bit, bitmap.words, bitmap.before);
#endif
  return look_up_singly<kPacked>(batch, minus_bit, bitmap.words, bitmap.before);
}

template <bool kPacked, typename Divide>
RunSum look_up_with(const Run& run, const Bitmap& bitmap) {
  const Divide divide(run, bitmap.low);
  RunSum sum;
  for (std::size_t done = 0; done < run.count; done += kBatch) {
    Batch<Divide> batch(divide, run.entries + done, std::min(kBatch, run.count - done));
    const RunSum found = look_up_batch<kPacked>(batch, run.minus_bit, bitmap);
    sum.members += found.members;
    sum.weight += found.weight;
  }
  return sum;
}
