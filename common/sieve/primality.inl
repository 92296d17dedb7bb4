// The strong probable-prime test, on the groups of numbers that `with_group` offers for this target.

/// With n - 1 = d·2^s for an odd d, n passes if base^d is 1, or if one of base^d, base^2d, ...,
/// base^((n-1)/2) is -1. Those are the powers that the bits s down to 1 of n leave.
template <typename Group>
class StrongTest {
 public:
  explicit HWY_INLINE StrongTest(const u128* numbers) : group_(numbers) {
    u128 any = 0;
    for (std::size_t i = 0; i < Group::kSize; ++i) {
      const u128 even = numbers[i] - 1;
      const unsigned twos = low(even) != 0 ? std::countr_zero(low(even)) : 64 + std::countr_zero(high(even));
      with_twos_[twos] |= u64{1} << i;
      most_twos_ = std::max(most_twos_, twos);
      any |= even;
    }
    top_bit_ = high(any) != 0 ? 127 - std::countl_zero(high(any)) : 63 - std::countl_zero(low(any));
  }

  /// A bit for each number that passes.
  template <bool kBaseTwo>
  HWY_INLINE u64 passing(u32 base) {
    group_.start(base);
    u64 passed = 0;
    u64 beyond_odd_part = 0;
    for (unsigned bit = top_bit_; bit >= 1; --bit) {
      group_.template step<kBaseTwo>(bit);
      if (bit > most_twos_) continue;
      const Signs signs = group_.signs();
      beyond_odd_part |= with_twos_[bit];
      passed |= (signs.one & with_twos_[bit]) | (signs.minus_one & beyond_odd_part);
    }
    return passed;
  }

 private:
  Group group_;
  /// For each s, the numbers that have it.
  std::array<u64, kMaxTestedBits> with_twos_{};
  unsigned most_twos_ = 0;
  unsigned top_bit_;
};

template <typename Group>
std::size_t keep_passing(std::span<u128> numbers, u32 offset, std::span<const u32> bases) {
  std::size_t kept = 0;
  for (std::size_t first = 0; first < numbers.size(); first += Group::kSize) {
    const std::size_t count = std::min(Group::kSize, numbers.size() - first);
    std::array<u128, Group::kSize> tested;  // a short group repeats its last number
    for (std::size_t i = 0; i < Group::kSize; ++i)
      tested[i] = numbers[first + std::min(i, count - 1)] + offset;

    StrongTest<Group> test(tested.data());
    u64 passed = ~u64{0} >> (64 - count);
    for (const u32 base : bases) {
      passed &= base == 2 ? test.template passing<true>(base) : test.template passing<false>(base);
    }
    for (; passed != 0; passed &= passed - 1) numbers[kept++] = numbers[first + std::countr_zero(passed)];
  }
  return kept;
}

std::size_t keep_strong_probable_primes(std::span<u128> numbers, u32 offset, std::span<const u32> bases,
                                        u128 largest) {
  return with_group(largest, bases.back(), [&](auto group) HWY_ATTR {
    return keep_passing<typename decltype(group)::type>(numbers, offset, bases);
  });
}
