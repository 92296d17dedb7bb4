// Primes that hit a bitmap a few times each. A loop for each prime would mispredict its end, so neighbours
// share the number of hits that all of them are sure to have, and vectors collect the rest.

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

void strike_strides(u8* bitmap, u32 rows, Strides strides) {
  constexpr std::size_t kGroup = kMaxLanes;
  constexpr std::size_t kAtOnce = 4;
  constexpr std::size_t kPendingHits = 512;
  std::array<u32, kPendingHits + kMaxLanes> hits;
  u32* hits_end = hits.data();
  const Rows end = all_rows(rows);

  std::size_t first = 0;
  for (; first + kGroup <= strides.count; first += kGroup) {
    const u32* primes = strides.primes + first;
    u32* offsets = strides.offsets + first;
    const u32 sure = rows / primes[kGroup - 1];
    for (std::size_t i = 0; i < kGroup; i += kAtOnce) {
      std::array<u32, kAtOnce> row;
      std::array<u32, kAtOnce> stride;
      for (std::size_t j = 0; j < kAtOnce; ++j) {
        row[j] = offsets[i + j];
        stride[j] = primes[i + j];
      }
      for (u32 left = sure; left != 0; --left) {
        for (std::size_t j = 0; j < kAtOnce; ++j) {
          strike(bitmap, row[j]);
          row[j] += stride[j];
        }
      }
    }
    for (std::size_t i = 0; i < kGroup; i += kRowLanes) {
      const Rows stride = load_rows(primes + i);
      Rows row = hn::Add(load_rows(offsets + i), hn::Mul(stride, all_rows(sure)));
      for (auto inside = hn::Lt(row, end); !hn::AllFalse(RowTag(), inside); inside = hn::Lt(row, end)) {
        hits_end = append(row, inside, hits_end);
        row = hn::IfThenElse(inside, hn::Add(row, stride), row);
        if (hits_end < hits.data() + kPendingHits) continue;
        strike_all(bitmap, hits.data(), hits_end);
        hits_end = hits.data();
      }
      store_rows(hn::Sub(row, end), offsets + i);
    }
  }
  strike_all(bitmap, hits.data(), hits_end);
  for (; first < strides.count; ++first) {
    u32 row = strides.offsets[first];
    for (; row < rows; row += strides.primes[first]) strike(bitmap, row);
    strides.offsets[first] = row - rows;
  }
}
