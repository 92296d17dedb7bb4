// The primes of a run share their class c modulo the wheel W, so for p = W·a + c and the plane r, the
// cofactor t = r/c modulo W is the same for all of them. The multiple p·t lies in the row
// a·t + (c·t - r)/W, which is below p, and every p-th row after it is a hit too.

/// Up to kBatchRows primes, as arrays that are padded to whole vectors with copies of the last.
struct PrimeBatch {
  static constexpr std::size_t kCapacity = kBatchRows + 4 * kMaxLanes;

  std::size_t count;
  /// Each prime's row in the run.
  alignas(64) u32 places[kCapacity];
  /// The prime, or kMaxChunkRows if that is less.
  alignas(64) u32 strides[kCapacity];
  /// The first row of the planes modulo the prime.
  alignas(64) double remainders[kCapacity];
  /// The next hit in the plane at hand.
  alignas(64) u32 offsets[kCapacity];
};

HWY_INLINE u32* append_set_bits(u64 bits, u32 first, u32* end) {
  if constexpr (kRowLanes < 8) {
    for (; bits != 0; bits &= bits - 1) *end++ = first + static_cast<u32>(std::countr_zero(bits));
  } else {
    for (u32 bit = 0; bit < 64; bit += kRowLanes) {
      const u64 piece = bits >> bit;
      const auto chosen = hn::LoadMaskBits(RowTag(), reinterpret_cast<const u8*>(&piece));
      end = append(hn::Add(hn::Iota(RowTag(), 0), all_rows(first + bit)), chosen, end);
    }
  }
  return end;
}

HWY_INLINE void decode_primes(const u64* words, RowRange rows, PrimeBatch& batch) {
  u32* end = batch.places;
  for (u32 row = rows.begin / 64 * 64; row < rows.end; row += 64) {
    u64 alive = ~words[row / 64];
    if (row < rows.begin) alive &= ~bits_below(rows.begin);
    if (rows.end - row < 64) alive &= bits_below(rows.end);
    end = append_set_bits(alive, row, end);
  }
  batch.count = end - batch.places;
  if (batch.count != 0) std::fill_n(end, kRowLanes, end[-1]);
}

HWY_INLINE void find_remainders(PrimeBatch& batch, const PrimeRun& run, u32 modulus, u128 first_row) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  // Rows are below 2^76, so the part above 2^26 fits a double.
  const auto low_bits = static_cast<u32>(first_row % (1U << 26));
  [[maybe_unused]] const Reals row_low = all_reals(low_bits);
  [[maybe_unused]] const Reals row_high =
      all_reals(static_cast<double>(static_cast<u64>(first_row >> 26)) * 0x1p26);
  for (std::size_t i = 0; i < round_up(batch.count, kRowLanes); i += kRealLanes) {
    const Reals prime = hn::MulAdd(load_as_reals(batch.places + i), all_reals(modulus), first_prime);
    store_as_rows(hn::Min(prime, all_reals(kMaxChunkRows)), batch.strides + i);
#if HWY_TARGET == HWY_SCALAR
    batch.remainders[i] =
        static_cast<double>(static_cast<u64>(first_row % static_cast<u64>(hn::GetLane(prime))));
#else
    // The first quotient may be off by a few units, but a fused multiply-add leaves its remainder exact.
    const Reals reciprocal = hn::Div(all_reals(1), prime);
    const Reals rough = hn::Add(reduce(row_high, prime, reciprocal), row_low);
    hn::Store(add_if_negative(reduce(rough, prime, reciprocal), prime), RealTag(), batch.remainders + i);
#endif
  }
}

HWY_INLINE void find_offsets(PrimeBatch& batch, const PrimeRun& run, u32 modulus, u32 cofactor, u32 residue) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  const auto first_multiple = (static_cast<std::int64_t>(run.first_number * cofactor) - residue) / modulus;
  for (std::size_t i = 0; i < round_up(batch.count, kRowLanes); i += kRealLanes) {
    const Reals place = load_as_reals(batch.places + i);
    const Reals prime = hn::MulAdd(place, all_reals(modulus), first_prime);
    const Reals multiple =
        hn::MulAdd(place, all_reals(cofactor), all_reals(static_cast<double>(first_multiple)));
    const Reals offset = add_if_negative(hn::Sub(multiple, hn::Load(RealTag(), batch.remainders + i)), prime);
    store_as_rows(hn::Min(offset, all_reals(kMaxChunkRows)), batch.offsets + i);
  }
  std::fill_n(batch.offsets + batch.count, kRowLanes, kMaxChunkRows);
}

void strike_bucket(u8* bitmap, const u32* rows, const u32* end) {
  constexpr std::ptrdiff_t kAhead = 64;
#pragma GCC unroll 4
  for (; end - rows > kAhead; ++rows) {
    __builtin_prefetch(bitmap + rows[kAhead] / 8, 1);
    strike(bitmap, *rows);
  }
  strike_all(bitmap, rows, end);
}

HWY_INLINE void file_hits(LargeTier& tier, std::size_t plane, const u32* hits, const u32* end) {
  u32** const cursors = tier.cursors(plane);
  const u32 shift = tier.segment_shift();
  const std::uintptr_t full_mask = tier.full_mask();
#pragma GCC unroll 4
  for (; hits != end; ++hits) {
    const u32 row = *hits;
    u32** const cursor = cursors + (row >> shift);
    u32* next = *cursor;
    *next++ = row;
    *cursor = next;
    if (HWY_UNLIKELY((reinterpret_cast<std::uintptr_t>(next) & full_mask) == 0)) tier.empty_bucket(cursor);
  }
}

/// Takes one hit from every prime in turn, so that no branch depends on a single prime.
HWY_INLINE std::size_t file_batch(LargeTier& tier, std::size_t plane, PrimeBatch& batch) {
  std::array<u32, 2 * PrimeBatch::kCapacity> hits;
  u32* hits_end = hits.data();
  std::size_t hit_count = 0;
  const u32 rows = tier.planes().rows;
  const Rows end = all_rows(rows);
  for (u32 reached = 0; reached < rows; reached += batch.strides[0]) {
    for (std::size_t i = 0; i < batch.count; i += kRowLanes) {
      const Rows row = load_rows(batch.offsets + i);
      const auto inside = hn::Lt(row, end);
      hits_end = append(row, inside, hits_end);
      store_rows(hn::IfThenElse(inside, hn::Add(row, load_rows(batch.strides + i)), row), batch.offsets + i);
    }
    if (hits_end < hits.data() + kBatchRows / 4 && reached + batch.strides[0] < rows) continue;
    file_hits(tier, plane, hits.data(), hits_end);
    hit_count += hits_end - hits.data();
    hits_end = hits.data();
  }
  return hit_count;
}

void strike_large(LargeTier& tier, const PrimeRun& run) {
  const Planes& planes = tier.planes();
  const u32 modulus = tier.wheel().modulus;
  const u32 inverse = tier.wheel().inverses[run.first_number % modulus];
  PrimeBatch batch;
  for (u32 row = run.rows.begin; row < run.rows.end; row += kBatchRows) {
    decode_primes(run.words, {row, std::min(row + kBatchRows, run.rows.end)}, batch);
    if (batch.count == 0) continue;
    find_remainders(batch, run, modulus, planes.first_row);
    for (std::size_t plane = 0; plane < planes.residues.size(); ++plane) {
      const u32 residue = planes.residues[plane];
      find_offsets(batch, run, modulus, residue * inverse % modulus, residue);
      tier.report(batch.count, file_batch(tier, plane, batch));
    }
  }
}
