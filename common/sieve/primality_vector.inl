// The group of primality_group.inl for long vectors that multiply only 32 bits by 32. Limbs have 30 bits, so
// that a lane can add up a column of products.

constexpr unsigned kLimbBits = 30;
constexpr u64 kLimbMask = (u64{1} << kLimbBits) - 1;

/// Of the low 32 bits of each lane.
HWY_INLINE Limbs product(const Limbs& a, const Limbs& b) {
  const hn::ScalableTag<u32> halves;
  return Limbs::of([&](std::size_t i) HWY_ATTR {
    return hn::MulEven(hn::BitCast(halves, a[i]), hn::BitCast(halves, b[i]));
  });
}

HWY_INLINE Limbs carry(const Limbs& a) {
  return Limbs::of([&](std::size_t i) HWY_ATTR { return hn::ShiftRight<kLimbBits>(a[i]); });
}

/// For 4·base·n <= R = 2^(30·kLimbs). Powers stay below 2n.
template <std::size_t kLimbs>
class VectorGroup {
 public:
  static constexpr std::size_t kSize = Limbs::kSize;
  static constexpr u128 kRadix = u128{1} << (kLimbBits * kLimbs);

  explicit HWY_INLINE VectorGroup(const u128* numbers) : n_(split(numbers)) {
    std::array<u128, kSize> one;
    for (std::size_t i = 0; i < kSize; ++i) one[i] = kRadix % numbers[i];
    one_ = split(one.data());
    // An odd number is its own inverse in 3 bits, and each of Newton's steps doubles them.
    negated_inverse_ = minus(Limbs::all(0), n_[0]);
    for (int step = 0; step < 4; ++step) {
      negated_inverse_ = product(negated_inverse_, plus(product(negated_inverse_, n_[0]), Limbs::all(2)));
    }
  }

  HWY_INLINE void start(u32 base) {
    base_ = base;
    power_ = one_;
  }

  template <bool kBaseTwo>
  HWY_INLINE void step(unsigned bit) {
    const Limbs factor = choose(n_[bit / kLimbBits], bit % kLimbBits, Limbs::all(base_), Limbs::all(1));
    Number scaled;
#pragma GCC unroll 3
    for (std::size_t i = 0; i < kLimbs; ++i) scaled[i].set(product(power_[i], factor));
    if (!kBaseTwo) carry_into(scaled, scaled.data());  // doubled limbs fit as they are

    Columns columns;
    clear(columns);
#pragma GCC unroll 3
    for (std::size_t i = 0; i < kLimbs; ++i) {
      add_row(columns, i, power_[i], scaled);
      cancel_column(columns, i);
    }
    carry_into(power_, &columns[kLimbs]);
  }

  [[nodiscard]] HWY_INLINE Signs signs() const {
    Columns columns;
    clear(columns);
#pragma GCC unroll 3
    for (std::size_t i = 0; i < kLimbs; ++i) {
      columns[i].set(plus(columns[i], power_[i]));
      cancel_column(columns, i);
    }
    Number plain;  // from 0 to n
    carry_into(plain, &columns[kLimbs]);

    Signs signs{equal(plain[0], Limbs::all(1)), equal(plain[0], minus(n_[0], Limbs::all(1)))};
    for (std::size_t i = 1; i < kLimbs; ++i) {
      signs.one &= equal(plain[i], Limbs::all(0));
      signs.minus_one &= equal(plain[i], n_[i]);
    }
    return signs;
  }

 private:
  /// The least limb comes first.
  using Number = std::array<Limbs, kLimbs>;
  /// A product whose limbs have not been carried.
  using Columns = std::array<Limbs, 2 * kLimbs>;

  static HWY_INLINE Number split(const u128* numbers) {
    Number number;
    for (std::size_t limb = 0; limb < kLimbs; ++limb) {
      std::array<u64, kSize> limbs;
      for (std::size_t i = 0; i < kSize; ++i) limbs[i] = low(numbers[i] >> (kLimbBits * limb)) & kLimbMask;
      number[limb] = Limbs::load(limbs.data());
    }
    return number;
  }

  /// Sets the number to the columns, which may be its own limbs, with their carries passed on.
  static HWY_INLINE void carry_into(Number& number, Limbs* columns) {
#pragma GCC unroll 3
    for (std::size_t i = 0; i + 1 < kLimbs; ++i) {
      columns[i + 1].set(plus(columns[i + 1], carry(columns[i])));
      number[i].set(low_bits<kLimbBits>(columns[i]));
    }
    number[kLimbs - 1].set(columns[kLimbs - 1]);
  }

  static HWY_INLINE void clear(Columns& columns) {
#pragma GCC unroll 6
    for (Limbs& column : columns) column.set(Limbs::all(0));
  }

  static HWY_INLINE void add_row(Columns& columns, std::size_t first, const Limbs& limb,
                                 const Number& number) {
#pragma GCC unroll 3
    for (std::size_t i = 0; i < kLimbs; ++i)
      columns[first + i].set(plus(columns[first + i], product(limb, number[i])));
  }

  /// Adds the multiple of n that leaves nothing of a column but its carry. After all the lower columns, the
  /// upper half is the product divided by R, modulo n.
  HWY_INLINE void cancel_column(Columns& columns, std::size_t i) const {
    add_row(columns, i, low_bits<kLimbBits>(product(columns[i], negated_inverse_)), n_);
    columns[i + 1].set(plus(columns[i + 1], carry(columns[i])));
  }

  Number n_, one_, power_;
  Limbs negated_inverse_;
  u64 base_ = 0;
};

/// Calls `use` with the quickest group that can take these numbers and bases.
template <typename Use>
HWY_INLINE std::size_t with_group(u128 largest, u32 largest_base, Use use) {
  if (4 * largest * largest_base <= VectorGroup<2>::kRadix) return use(std::type_identity<VectorGroup<2>>());
  return use(std::type_identity<VectorGroup<3>>());
}
