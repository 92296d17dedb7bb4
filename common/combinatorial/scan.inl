// Counting the bits of a segment of D, step by step. That is quickest for few leaves.

/// Whether the target counts the bits of whole words, and not of each byte by a table.
constexpr bool kCountsWords = HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_SCALAR;

constexpr u32 kMostUncountedLeaves = HWY_TARGET == HWY_AVX3_DL ? 800 : 150;

constexpr u32 kHalfStep = kStepBytes / 2;

/// Half a step of set bytes, one of clear bytes, and one of set bytes. Half a step that is loaded from within
/// them keeps the bytes before a place, or those from it on.
alignas(64) constexpr auto kHalfMasks = [] {
  std::array<u8, 3 * kHalfStep> bytes{};
  std::fill_n(bytes.begin(), kHalfStep, 0xFF);
  std::fill_n(bytes.rbegin(), kHalfStep, 0xFF);
  return bytes;
}();

/// The bits of kBytes, spread over the lanes. `load(i)` gives the vector at the i-th byte.
template <u32 kBytes, typename Load>
HWY_INLINE Wides members_of(const Load& load) {
#if HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_SCALAR
  Wides members = hn::PopulationCount(load(0));
#pragma GCC unroll 8
  for (std::size_t i = kWideBytes; i < kBytes; i += kWideBytes)
    members = hn::Add(members, hn::PopulationCount(load(i)));
  return members;
#else
  auto members = hn::Zero(ByteTag());
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kBytes; i += kWideBytes)
    members = hn::Add(members, hn::PopulationCount(hn::BitCast(ByteTag(), load(i))));
  return hn::SumsOf8(members);
#endif
}

HWY_INLINE Wides members_of_step(const u8* step) {
  return members_of<kStepBytes>([step](std::size_t i) HWY_ATTR { return load_wides(step + i); });
}

constexpr std::size_t kWideLanes = kWideBytes / sizeof(u64);
static_assert(kWideLanes <= kStepLanes);

void count(Strikes& sieve) {
  Wides members = hn::Zero(WideTag());
  for (std::size_t step = 0; step < sieve.bytes / kStepBytes; ++step) {
    const Wides own = members_of_step(sieve.segment.bytes() + step * kStepBytes);
    hn::Store(own, WideTag(), sieve.steps + step * kWideLanes);
    members = hn::Add(members, own);
  }
  sieve.alive = static_cast<u32>(sum_of(members));
}

RunSum sum_by_scan(std::span<const Place> places, const Strikes& sieve) {
  constexpr u32 kHalfWords = kHalfStep / 8;
  const u8* const bytes = sieve.segment.bytes();
  // A place is counted from the nearer end of its step. The scan goes from the segment's beginning to the
  // highest of those ends, or from the lowest to the segment's end.
  const auto nearest_step = [](Place place) { return (long_word_of(place) / kHalfWords + 1) / 2; };
  const u32 steps = sieve.bytes / kStepBytes;
  const bool to_end = steps - nearest_step(places.back()) < nearest_step(places.front());
  const u32 first = to_end ? nearest_step(places.back()) : 0;
  const u32 last = to_end ? steps : nearest_step(places.front());

  // The members from the scan's start to each step. They stay spread over the lanes until the end.
  Wides passed[kSegmentBytes / kStepBytes + 1];
  Wides running = hn::Zero(WideTag());
  passed[first] = running;
  if (sieve.upkeep == Upkeep::kSteps) {
    const u64* const counted = sieve.steps;
    for (u32 step = first; step < last; ++step)
      passed[step + 1] = running = hn::Add(running, hn::Load(WideTag(), counted + step * kWideLanes));
  } else {
    for (u32 step = first; step < last; ++step)
      passed[step + 1] = running = hn::Add(running, members_of_step(bytes + step * kStepBytes));
  }
  const i64 unscanned = to_end ? sieve.alive - static_cast<i64>(sum_of(running)) : 0;

  // Flipping every bit of v gives -v - 1. So each lane that is flipped, and each word, leaves a 1 to be
  // added.
  i64 members = 0;
  i64 minuses = 0;
  i64 upper_signs = 0;
  Wides total = hn::Zero(WideTag());
  for (const Place place : places) {
    const u32 word = long_word_of(place);
    const u32 upper = word / kHalfWords % 2;
    const u8* const half = bytes + word / kHalfWords * kHalfStep;
    const u8* const mask = kHalfMasks.data() + (1 + upper) * kHalfStep - word % kHalfWords * 8;
    const Wides between = members_of<kHalfStep>(
        [=](std::size_t i) HWY_ATTR { return hn::And(load_wides(half + i), load_wides(mask + i)); });
    const Wides before =
        hn::Add(passed[nearest_step(place)], hn::Xor(between, hn::Set(WideTag(), -u64{upper})));
    const i64 flip = static_cast<i32>(place) >> 31;
    total = hn::Add(total, hn::Xor(before, hn::Set(WideTag(), static_cast<u64>(flip))));
    members += i64{members_in_long_word(bytes, place)} ^ flip;
    minuses -= flip;
    upper_signs += upper * (flip | 1);
  }
  const i64 weight = static_cast<i64>(places.size()) - 2 * minuses;
  members += static_cast<i64>(sum_of(total)) + (minuses + upper_signs) * i64{kWideLanes} + minuses;
  return {members + weight * unscanned, weight};
}
