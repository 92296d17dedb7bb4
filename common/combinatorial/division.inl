// What looking up leaves needs on every target: dividing n by a vector of m.

/// Adding this to a float of size below 2^22 rounds it to an integer, which the sum holds in its low bits. An
/// integer in that form, kBiasBits + i, is called biased. The low 22 bits of kBiasBits are zero.
constexpr float kBias = 0x1.8p23F;
constexpr u32 kBiasBits = std::bit_cast<u32>(kBias);

/// Leaves that are looked up in one way. Their counts, each below 2^20, add up within 32-bit lanes.
constexpr std::size_t kBatch = 1024;

/// Gives the biased offset t = n / m - low of each leaf, exactly, where every m is below 2^31.
///
/// With m = least_m + d, the real quotient is (rest - d * low) / m, where rest = n - least_m * low. In
/// floats, each of rest, d, low, the product, the difference, m and the division is off by at most 2^-24 of
/// itself. As rest / m is below S = kMaxRunSpan, the quotient is off by at most (S + 3(S - t) + 3t) / 2^24 <
/// 0.48. So the nearest integer is t or t + 1. The remainder that it leaves is in [-m, m), so its low 32
/// bits, which wrapping arithmetic gives for an n of any size, show by their sign which of the two it is.
template <bool kPacked>
class Divider {
 public:
  Divider(const Run& run, u64 low)
      : least_m_(all_ints(run.least_m)),
        m_mask_(all_ints(run.m_mask)),
        n_(all_ints(static_cast<u64>(run.n))),
        unbiased_low_(all_ints(low - kBiasBits)),
        low_(all_floats(static_cast<float>(static_cast<i64>(low)))),
        rest_(all_floats(static_cast<float>(static_cast<i64>(static_cast<u64>(run.n) - run.least_m * low)))) {
  }

  HWY_INLINE Ints operator()(Ints entries) const { return correct(entries, estimate(entries)); }

  /// The nearest integer.
  [[nodiscard]] HWY_INLINE Ints estimate(Ints entries) const {
    const Floats numerator = hn::NegMulAdd(hn::ConvertTo(FloatTag(), d_of(entries)), low_, rest_);
    const Floats quotient = hn::Div(numerator, hn::ConvertTo(FloatTag(), m_of(entries)));
    return hn::BitCast(IntTag(), hn::Add(quotient, all_floats(kBias)));
  }

  [[nodiscard]] HWY_INLINE Ints correct(Ints entries, Ints nearest) const {
    const Ints remainder = hn::Sub(n_, times(m_of(entries), hn::Add(nearest, unbiased_low_)));
    return hn::Add(nearest, hn::ShiftRight<31>(remainder));
  }

 private:
  [[nodiscard]] HWY_INLINE Ints d_of(Ints entries) const {
    return kPacked ? hn::And(hn::Sub(entries, least_m_), m_mask_) : hn::Sub(entries, least_m_);
  }
  [[nodiscard]] HWY_INLINE Ints m_of(Ints entries) const {
    return kPacked ? hn::Add(d_of(entries), least_m_) : entries;
  }

  Ints least_m_, m_mask_, n_, unbiased_low_;
  Floats low_, rest_;
};

/// The same for any m below 2^53, and for points that lie up to S = kMaxWideSpan from `low`, at about half
/// the speed.
///
/// In doubles the same quotient is off by less than 4S / 2^53 = 2^-26. So unless it is within 2^-24 of an
/// integer, its floor is certain. The rare vector that has such a lane is divided in integers.
class WideDivider {
 public:
  WideDivider(const Run& run, u64 low)
      : run_(run),
        low_(low),
        least_entry_(all_ints(run.least_m)),
        m_mask_(all_ints(run.m_mask)),
        least_m_(all_doubles(run.least_m)),
        real_low_(all_doubles(low)),
        rest_(all_doubles(run.n - u128{run.least_m} * low)) {}

  /// The two steps of `Divider`, of which the first leaves nothing to correct.
  [[nodiscard]] HWY_INLINE Ints estimate(Ints entries) const { return (*this)(entries); }
  [[nodiscard]] static HWY_INLINE Ints correct(Ints /*entries*/, Ints exact) { return exact; }

  HWY_INLINE Ints operator()(Ints entries) const {
    const Ints d = hn::And(hn::Sub(entries, least_entry_), m_mask_);
    Doubles nearest_miss = hn::Set(DoubleTag(), 1);
#if HWY_TARGET == HWY_SCALAR
    Ints offsets = divide_half(d, nearest_miss);
#else
    const HalfInts lower = divide_half(hn::LowerHalf(HalfTag(), d), nearest_miss);
    Ints offsets = hn::Combine(IntTag(), divide_half(hn::UpperHalf(HalfTag(), d), nearest_miss), lower);
#endif
    if (HWY_UNLIKELY(!hn::AllFalse(DoubleTag(), hn::Lt(nearest_miss, hn::Set(DoubleTag(), 0x1p-24))))) {
      std::array<u32, kLanes> lanes;
      store_ints(d, lanes.data());
      for (u32& lane : lanes) lane = static_cast<u32>(run_.n / (run_.least_m + lane) - low_);
      offsets = load_ints(lanes.data());
    }
    return hn::Add(offsets, all_ints(kBiasBits));
  }

 private:
  using DoubleTag = hn::ScalableTag<double>;
  using HalfTag = hn::Rebind<i32, DoubleTag>;
  using Doubles = hn::Vec<DoubleTag>;
  using HalfInts = hn::Vec<HalfTag>;

  /// Converting 128 bits is a slow call, which most values do not need.
  static HWY_INLINE Doubles all_doubles(u128 value) {
    return hn::Set(DoubleTag(), value < kBeyond ? real(static_cast<i64>(value)) : real(value));
  }

  HWY_INLINE HalfInts divide_half(HalfInts d, Doubles& nearest_miss) const {
    const Doubles step = hn::PromoteTo(DoubleTag(), d);
    const Doubles quotient = hn::Div(hn::NegMulAdd(step, real_low_, rest_), hn::Add(step, least_m_));
    nearest_miss = hn::Min(nearest_miss, hn::Abs(hn::Sub(quotient, hn::Round(quotient))));
    return hn::DemoteTo(HalfTag(), quotient);
  }

  const Run& run_;
  u64 low_;
  Ints least_entry_, m_mask_;
  Doubles least_m_, real_low_, rest_;
};

/// Calls `visit(entries, valid, i)` for each vector of a list. Lanes beyond its end repeat its last entry.
template <typename Visit>
HWY_INLINE void for_each_vector(const u32* entries, std::size_t count, const Visit& visit) {
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) visit(load_ints(entries + i), hn::FirstN(IntTag(), kLanes), i);
  if (kLanes == 1 || i == count) return;
  const auto valid = hn::FirstN(IntTag(), count - i);
  visit(hn::IfThenElse(valid, load_ints(entries + i), all_ints(entries[count - 1])), valid, i);
}
