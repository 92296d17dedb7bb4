// The groups of primality_group.inl for targets whose vectors are too short to beat 64-bit multiplications.

/// 1/odd modulo 2^64. Each of Newton's steps doubles the bits that are right, from 3.
HWY_INLINE u64 word_inverse(u64 odd) {
  u64 inverse = odd;
  for (int step = 0; step < 5; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

/// For numbers below 2^64, with R = 2^64. Powers stay below n.
class OneWordGroup {
 public:
  static constexpr std::size_t kSize = 8;

  explicit HWY_INLINE OneWordGroup(const u128* numbers) {
    for (std::size_t i = 0; i < kSize; ++i) {
      n_[i] = low(numbers[i]);
      inverse_[i] = word_inverse(n_[i]);
      one_[i] = -n_[i] % n_[i];
    }
  }

  HWY_INLINE void start(u32 base) {
    power_ = one_;
    for (std::size_t i = 0; i < kSize; ++i) base_less_one_[i] = low(u128{one_[i]} * base % n_[i]) - one_[i];
  }

  template <bool kBaseTwo>
  HWY_INLINE void step(unsigned bit) {
    for (std::size_t i = 0; i < kSize; ++i) power_[i] = multiply(i, power_[i], power_[i]);
    for (std::size_t i = 0; i < kSize; ++i) {
      const u64 has_bit = -(n_[i] >> bit & 1);  // a mask, since a branch would go either way at random
      power_[i] = kBaseTwo ? subtract(i, power_[i], n_[i] - (power_[i] & has_bit))
                           : multiply(i, power_[i], one_[i] + (base_less_one_[i] & has_bit));
    }
  }

  [[nodiscard]] HWY_INLINE Signs signs() const {
    Signs signs;
    for (std::size_t i = 0; i < kSize; ++i) {
      signs.one |= u64{power_[i] == one_[i]} << i;
      signs.minus_one |= u64{power_[i] == n_[i] - one_[i]} << i;
    }
    return signs;
  }

 private:
  [[nodiscard]] HWY_INLINE u64 subtract(std::size_t i, u64 a, u64 b) const {
    return a - b + (n_[i] & -u64{a < b});
  }

  [[nodiscard]] HWY_INLINE u64 multiply(std::size_t i, u64 a, u64 b) const {
    const u128 product = u128{a} * b;
    return subtract(i, high(product), high(u128{low(product) * inverse_[i]} * n_[i]));
  }

  std::array<u64, kSize> n_, inverse_, one_, base_less_one_, power_;
};

/// For numbers below 2^82, with R = 2^128. R is so much larger than n that a power below 128n squares to
/// one below 2n. So powers are never reduced further, and the base multiplies them as a plain integer.
class TwoWordGroup {
 public:
  static constexpr std::size_t kSize = 8;

  explicit HWY_INLINE TwoWordGroup(const u128* numbers) {
    for (std::size_t i = 0; i < kSize; ++i) {
      const u128 n = numbers[i];
      lanes_[i] = {.n = {low(n), high(n)}, .inverse = word_inverse(low(n)), .one = -n % n};
    }
  }

  HWY_INLINE void start(u32 base) {
    base_less_one_ = base - 1;
    for (Lane& lane : lanes_) lane.set_power(lane.one);
  }

  template <bool kBaseTwo>
  HWY_INLINE void step(unsigned bit) {
    for (Lane& lane : lanes_) {
      const u128 bottom = u128{lane.power[0]} * lane.power[0];
      const u64 top = lane.power[1] * lane.power[1];
      const u128 upper = u128{lane.power[0]} * (2 * lane.power[1]) + (u128{top} << 64 | high(bottom));
      const u64 factor = 1 + (lane.n[bit / 64] >> (bit % 64) & 1) * base_less_one_;
      lane.set_power(lane.reduce(upper, low(bottom)) * factor);
    }
  }

  [[nodiscard]] HWY_INLINE Signs signs() const {
    Signs signs;
    for (std::size_t i = 0; i < kSize; ++i) {
      const Lane& lane = lanes_[i];
      const u128 plain = lane.reduce(lane.power[1], lane.power[0]);  // from 1 to n
      signs.one |= u64{plain == 1} << i;
      signs.minus_one |= u64{plain + 1 == lane.number()} << i;
    }
    return signs;
  }

 private:
  struct Lane {
    std::array<u64, 2> n;
    u64 inverse;
    u128 one;
    std::array<u64, 2> power;

    [[nodiscard]] HWY_INLINE u128 number() const { return u128{n[1]} << 64 | n[0]; }
    HWY_INLINE void set_power(u128 value) { power = {low(value), high(value)}; }

    /// The multiple of n that ends in this word, without the word.
    [[nodiscard]] HWY_INLINE u128 multiple_ending_in(u64 word) const {
      const u64 factor = word * inverse;
      return u128{factor} * n[1] + high(u128{factor} * n[0]);
    }

    /// A positive number that is congruent to value / R and at most n + value / R, for the value
    /// `upper * 2^64 + lower`.
    [[nodiscard]] HWY_INLINE u128 reduce(u128 upper, u64 lower) const {
      const u128 once = upper - multiple_ending_in(lower);  // may be negative
      return number() + static_cast<std::int64_t>(high(once)) - multiple_ending_in(low(once));
    }
  };

  std::array<Lane, kSize> lanes_;
  u64 base_less_one_ = 0;
};

/// Calls `use` with the quickest group that can take these numbers.
template <typename Use>
HWY_INLINE std::size_t with_group(u128 largest, u32 /*largest_base*/, Use use) {
  if (high(largest) == 0) return use(std::type_identity<OneWordGroup>());
  return use(std::type_identity<TwoWordGroup>());
}
