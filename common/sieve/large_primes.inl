// What the two tiers of large primes share. They take primes by class c modulo the wheel W, so for
// p = W·a + c and the plane r, the cofactor t = r/c modulo W is the same for all of them. The multiple p·t
// lies in the row a·t + (c·t - r)/W, which is below p, and every p-th row after it is a hit too.

HWY_INLINE double row_of_multiple(u64 number, u32 cofactor, u32 residue, u32 modulus) {
  const std::int64_t row = (static_cast<std::int64_t>(number * cofactor) - residue) / modulus;
  return static_cast<double>(row);
}

HWY_INLINE u32* append_set_bits(u64 bits, u32 first, u32* end) {
  if constexpr (kRowLanes < 8) {
    for (; bits != 0; bits &= bits - 1) *end++ = first + static_cast<u32>(std::countr_zero(bits));
  } else if constexpr (kRowLanes == 8) {
    for (u32 bit = 0; bit < 64; bit += 8) {
      const u64 byte = bits >> bit & 0xff;
      store_rows(hn::Add(load_rows(kSetBits[byte].data()), all_rows(first + bit)), end);
      end += hwy::PopCount(byte);
    }
  } else {
    for (u32 bit = 0; bit < 64; bit += kRowLanes) {
      const u64 piece = bits >> bit;
      const auto chosen = hn::LoadMaskBits(RowTag(), reinterpret_cast<const u8*>(&piece));
      end = append(hn::Add(hn::Iota(RowTag(), 0), all_rows(first + bit)), chosen, end);
    }
  }
  return end;
}

/// Appends a vector of copies of the last place, and returns how many came before them.
HWY_INLINE std::size_t pad_places(u32* places, u32* end) {
  if (end != places) store_rows(all_rows(end[-1]), end);
  return end - places;
}

/// Writes the surviving rows, padded, and returns how many they are.
HWY_INLINE std::size_t decode_primes(const u64* words, RowRange rows, u32* places) {
  if (rows.empty()) return 0;
  u32* end = places;
  for (u32 row = rows.begin / 64 * 64; row < rows.end; row += 64) {
    u64 alive = ~words[row / 64];
    if (row < rows.begin) alive &= ~bits_below(rows.begin);
    if (rows.end - row < 64) alive &= bits_below(rows.end);
    end = append_set_bits(alive, row, end);
  }
  return pad_places(places, end);
}

/// A row or a number below 2^80, modulo primes from 2^20 to 2^40.
class Remainder {
 public:
  explicit HWY_INLINE Remainder(u128 value)
      : value_(value),
        high_(static_cast<double>(static_cast<u64>(value >> kLowBits)) * (1U << kLowBits)),
        low_(static_cast<u32>(value % (1U << kLowBits))) {}

  HWY_INLINE Reals operator()(Reals prime, [[maybe_unused]] Reals reciprocal) const {
#if HWY_TARGET == HWY_SCALAR
    return all_reals(static_cast<double>(static_cast<u64>(value_ % static_cast<u64>(hn::GetLane(prime)))));
#else
    // The first quotient may be well off, but a fused multiply-add leaves its remainder exact.
    const Reals rough = hn::Add(reduce(all_reals(high_), prime, reciprocal), all_reals(low_));
    return add_if_negative(reduce(rough, prime, reciprocal), prime);
#endif
  }

 private:
  static constexpr u32 kLowBits = 27;
  [[maybe_unused]] u128 value_;
  [[maybe_unused]] double high_;
  [[maybe_unused]] double low_;
};
