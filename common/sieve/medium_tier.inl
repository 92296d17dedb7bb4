// Primes that hit a bitmap a few times each. A loop for each prime would mispredict its end, so neighbours
// share one number of passes, and vectors write their hits to a list that is struck in one plain loop.

void find_first_hits(Strides strides, const u32* shifts, u128 first_row, u32 residue) {
  // The hit is residue * shift - first_row modulo p. The row is taken in two parts that doubles can hold.
  constexpr u64 kLowPart = u64{1} << 26;
  const Reals row_high = all_reals(static_cast<double>(static_cast<u64>(first_row / kLowPart)));
  const Reals row_low = all_reals(static_cast<double>(static_cast<u64>(first_row % kLowPart)));
  for (std::size_t i = 0; i < strides.count; i += kRealLanes) {
    const Reals prime = load_as_reals(strides.primes + i);
    const Reals reciprocal = hn::Div(all_reals(1), prime);
    const Reals row = hn::MulAdd(reduce(row_high, prime, reciprocal), all_reals(kLowPart), row_low);
    const Reals hit = hn::MulSub(load_as_reals(shifts + i), all_reals(residue), row);
    store_as_rows(add_if_negative(reduce(hit, prime, reciprocal), prime), strides.offsets + i);
  }
}

void multiply_modulo(u128 number, const u32* factors, const u32* moduli, std::size_t count, u32* products) {
  constexpr u64 kLowPart = u64{1} << 30;
  const Reals number_high = all_reals(static_cast<double>(static_cast<u64>(number / kLowPart)));
  const Reals number_low = all_reals(static_cast<double>(static_cast<u64>(number % kLowPart)));
  for (std::size_t i = 0; i < count; i += kRealLanes) {
    const Reals modulus = load_as_reals(moduli + i);
    const Reals reciprocal = hn::Div(all_reals(1), modulus);
    const Reals lesser =
        hn::MulAdd(reduce(number_high, modulus, reciprocal), all_reals(kLowPart), number_low);
    const Reals product = hn::Mul(reduce(lesser, modulus, reciprocal), load_as_reals(factors + i));
    store_as_rows(add_if_negative(reduce(product, modulus, reciprocal), modulus), products + i);
  }
}

/// Hits that wait to be struck.
struct HitList {
  static constexpr std::size_t kLength = 512;
  alignas(64) u32 rows[kLength + kMaxLanes];

  /// Takes the end of the list, and returns its new end.
  HWY_INLINE u32* strike_if_full(u8* bitmap, u32* end) {
    if (HWY_LIKELY(end < rows + kLength)) return end;
    strike_all(bitmap, rows, rows + kLength);
    store_rows(load_rows(rows + kLength), rows);
    return end - kLength;
  }
};

void strike_medium(u8* bitmap, u32 rows, Strides strides) {
  constexpr std::size_t kPrefetchedPrimes = 256;
  // Whole vectors have a list of their own, where they stay aligned.
  HitList sure;
  HitList chance;
  u32* sure_end = sure.rows;
  u32* chance_end = chance.rows;
  const Rows end = all_rows(rows);

  const std::size_t whole = strides.count / kMaxLanes * kMaxLanes;
  for (std::size_t first = 0; first < whole;) {
    // Neighbours are within about 2% of each other.
    const std::size_t last = std::min(whole, first + (strides.primes[first] / 8192 + 1) * kMaxLanes);
    const u32 sure_passes = rows / strides.primes[last - 1];
    const u32 passes = divide_up(rows, strides.primes[first]);
    for (; first < last; first += kRowLanes) {
      __builtin_prefetch(strides.primes + first + kPrefetchedPrimes);
      __builtin_prefetch(strides.offsets + first + kPrefetchedPrimes);
      const Rows stride = load_rows(strides.primes + first);
      Rows row = load_rows(strides.offsets + first);
      for (u32 pass = 0; pass < sure_passes; ++pass) {
        store_rows(row, sure_end);
        sure_end = sure.strike_if_full(bitmap, sure_end + kRowLanes);
        row = hn::Add(row, stride);
      }
      for (u32 pass = sure_passes; pass < passes; ++pass) {
        const auto inside = hn::Lt(row, end);
        chance_end = chance.strike_if_full(bitmap, append(row, inside, chance_end));
        row = hn::IfThenElse(inside, hn::Add(row, stride), row);
      }
      store_rows(hn::Sub(row, end), strides.offsets + first);
    }
  }
  strike_all(bitmap, sure.rows, sure_end);
  strike_all(bitmap, chance.rows, chance_end);

  for (std::size_t i = whole; i < strides.count; ++i) {
    u32 row = strides.offsets[i];
    for (; row < rows; row += strides.primes[i]) strike(bitmap, row);
    strides.offsets[i] = row - rows;
  }
}
