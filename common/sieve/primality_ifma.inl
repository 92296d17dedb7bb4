// The groups of primality_group.inl for AVX-512 IFMA, which multiplies eight pairs of 52-bit limbs at once
// and ignores the bits above them.

constexpr unsigned kLimbBits = 52;
constexpr u64 kLimbRadix = u64{1} << kLimbBits;

HWY_INLINE Limbs low_product(const Limbs& a, const Limbs& b, const Limbs& sum = Limbs::all(0)) {
  return Limbs::of([&](std::size_t i) HWY_ATTR { return add_low_product(sum[i], a[i], b[i]); });
}

HWY_INLINE Limbs high_product(const Limbs& a, const Limbs& b, const Limbs& sum = Limbs::all(0)) {
  return Limbs::of([&](std::size_t i) HWY_ATTR { return add_high_product(sum[i], a[i], b[i]); });
}

/// What a limb, which may be negative, passes on to the next.
HWY_INLINE Limbs carry(const Limbs& a) {
  const hn::RebindToSigned<WordTag> with_sign;
  return Limbs::of([&](std::size_t i) HWY_ATTR {
    return hn::BitCast(WordTag(), hn::ShiftRight<kLimbBits>(hn::BitCast(with_sign, a[i])));
  });
}

/// A bit for each number whose limbs agree in their 52 bits.
HWY_INLINE u64 agree(const Limbs& a, const Limbs& b) {
  return equal(low_bits<kLimbBits>(minus(a, b)), Limbs::all(0));
}

/// 1/odd modulo 2^52. Each of Newton's steps doubles the bits that are right, from 3.
HWY_INLINE Limbs limb_inverse(const Limbs& odd) {
  const Limbs negated = minus(Limbs::all(0), odd);
  Limbs inverse = odd;
  for (int step = 0; step < 5; ++step) {
    inverse = low_product(inverse, low_product(negated, inverse, Limbs::all(2)));
  }
  return inverse;
}

/// For n·base < 2^52, with R = 2^52. Powers stay below n.
class OneLimbGroup {
 public:
  static constexpr std::size_t kSize = 2 * Limbs::kSize;

  explicit HWY_INLINE OneLimbGroup(const u128* numbers) {
    for (Half& half : halves_) {
      std::array<u64, Limbs::kSize> n, one;
      for (std::size_t i = 0; i < Limbs::kSize; ++i) {
        n[i] = low(*numbers++);
        one[i] = kLimbRadix % n[i];
      }
      half.n = Limbs::load(n.data());
      half.one = Limbs::load(one.data());
      half.inverse = limb_inverse(half.n);
    }
  }

  HWY_INLINE void start(u32 base) {
    base_ = base;
    for (Half& half : halves_) half.power = half.one;
  }

  template <bool kBaseTwo>
  HWY_INLINE void step(unsigned bit) {
    for (Half& half : halves_) {
      const Limbs power = half.power;
      const Limbs scaled = kBaseTwo ? plus(power, power) : low_product(power, Limbs::all(base_));
      const Limbs other = choose(half.n, bit, scaled, power);
      const Limbs factor = low_product(low_product(power, other), half.inverse);
      const Limbs difference = minus(high_product(power, other), high_product(factor, half.n));
      const Limbs raised = plus(difference, half.n);
      // Without a sign, a negative difference is the larger of the two.
      half.power = Limbs::of([&](std::size_t i) HWY_ATTR { return hn::Min(difference[i], raised[i]); });
    }
  }

  [[nodiscard]] HWY_INLINE Signs signs() const {
    Signs signs;
    for (std::size_t i = 0; i < halves_.size(); ++i) {
      const Half& half = halves_[i];
      signs.one |= agree(half.power, half.one) << (i * Limbs::kSize);
      signs.minus_one |= agree(half.power, minus(half.n, half.one)) << (i * Limbs::kSize);
    }
    return signs;
  }

 private:
  struct Half {
    Limbs n, inverse, one, power;
  };
  std::array<Half, 2> halves_;
  u64 base_ = 0;
};

/// For numbers below 2^82, with R = 2^104. R is so much larger than n that a power below 128n squares to
/// one below 2n. So powers are never reduced further, and the base multiplies them as a plain integer.
class TwoLimbGroup {
 public:
  static constexpr std::size_t kSize = 2 * Limbs::kSize;

  explicit HWY_INLINE TwoLimbGroup(const u128* numbers) {
    for (Half& half : halves_) {
      std::array<u64, Limbs::kSize> n_low, n_high, one_low, one_high;
      for (std::size_t i = 0; i < Limbs::kSize; ++i) {
        const u128 n = *numbers++;
        const u128 one = (u128{1} << (2 * kLimbBits)) % n;
        n_low[i] = low(n) % kLimbRadix;
        n_high[i] = low(n >> kLimbBits);
        one_low[i] = low(one) % kLimbRadix;
        one_high[i] = low(one >> kLimbBits);
      }
      half.n = {Limbs::load(n_low.data()), Limbs::load(n_high.data())};
      half.one = {Limbs::load(one_low.data()), Limbs::load(one_high.data())};
      half.inverse = limb_inverse(half.n.low);
    }
  }

  HWY_INLINE void start(u32 base) {
    base_ = base;
    for (Half& half : halves_) half.power = half.one;
  }

  template <bool kBaseTwo>
  HWY_INLINE void step(unsigned bit) {
    for (Half& half : halves_) {
      const Pair& x = half.power;
      const Limbs twice_high = plus(x.high, x.high);
      const Pair square =
          half.reduce({low_product(x.low, x.low), low_product(x.low, twice_high, high_product(x.low, x.low))},
                      {low_product(x.high, x.high, high_product(x.low, twice_high, half.n.low)),
                       high_product(x.high, x.high, half.n.high)});
      const Limbs& bits = bit < kLimbBits ? half.n.low : half.n.high;
      if constexpr (kBaseTwo) {
        half.power = carried({choose(bits, bit % kLimbBits, plus(square.low, square.low), square.low),
                              choose(bits, bit % kLimbBits, plus(square.high, square.high), square.high)});
      } else {
        const Limbs factor = choose(bits, bit % kLimbBits, Limbs::all(base_), Limbs::all(1));
        const Pair y = carried(square);
        half.power = {low_product(y.low, factor), low_product(y.high, factor, high_product(y.low, factor))};
      }
    }
  }

  [[nodiscard]] HWY_INLINE Signs signs() const {
    Signs signs;
    for (std::size_t i = 0; i < halves_.size(); ++i) {
      const Half& half = halves_[i];
      const Pair plain = carried(half.reduce(half.power, half.n));  // from 1 to n
      const u64 one = agree(plain.low, Limbs::all(1)) & agree(plain.high, Limbs::all(0));
      const u64 minus_one =
          agree(plain.low, minus(half.n.low, Limbs::all(1))) & agree(plain.high, half.n.high);
      signs.one |= one << (i * Limbs::kSize);
      signs.minus_one |= minus_one << (i * Limbs::kSize);
    }
    return signs;
  }

 private:
  struct Pair {
    Limbs low, high;
  };

  /// Adds to the high limb what the low one holds beyond its 52 bits, which are all that count from then on.
  static HWY_INLINE Pair carried(const Pair& x) { return {x.low, plus(x.high, carry(x.low))}; }

  struct Half {
    Pair n, one, power;
    Limbs inverse;

    /// (upper·R + lower - m·n) / R, for the m below R that makes it whole. The result is not yet carried.
    /// Callers add n to `upper`, so that it is positive.
    [[nodiscard]] HWY_INLINE Pair reduce(const Pair& lower, const Pair& upper) const {
      const Limbs m_low = low_product(lower.low, inverse);
      const Limbs second = minus(lower.high, low_product(m_low, n.high, high_product(m_low, n.low)));
      const Limbs m_high = low_product(second, inverse);
      const Limbs third =
          low_product(m_high, n.high, high_product(m_high, n.low, high_product(m_low, n.high)));
      return {minus(plus(upper.low, carry(second)), third), minus(upper.high, high_product(m_high, n.high))};
    }
  };
  std::array<Half, 2> halves_;
  u64 base_ = 0;
};

/// Calls `use` with the quickest group that can take these numbers and bases.
template <typename Use>
HWY_INLINE std::size_t with_group(u128 largest, u32 largest_base, Use use) {
  if (largest * largest_base < kLimbRadix) return use(std::type_identity<OneLimbGroup>());
  return use(std::type_identity<TwoLimbGroup>());
}
