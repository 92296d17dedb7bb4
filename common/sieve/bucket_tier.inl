// Computes the hits of streamed primes in every plane of a chunk, and files them by segment.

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

/// Drops the primes that have no multiple among the `width` numbers up to `last`.
HWY_INLINE void drop_missing(PrimeBatch& batch, const PrimeRun& run, u32 modulus, u128 last, u64 width) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  const Remainder remainder(last);
  for (std::size_t i = 0; i < batch.count; i += kRealLanes) {
    const Reals prime = hn::MulAdd(load_as_reals(batch.places + i), all_reals(modulus), first_prime);
    const auto hits =
        hn::Lt(remainder(prime, hn::Div(all_reals(1), prime)), all_reals(static_cast<double>(width)));
    store_as_rows(hn::IfThenElseZero(hits, all_reals(1)), batch.offsets + i);
  }
  store_rows(all_rows(0), batch.offsets + batch.count);
  u32* end = batch.places;
  for (std::size_t i = 0; i < batch.count; i += kRowLanes) {
    end = append(load_rows(batch.places + i), hn::Gt(load_rows(batch.offsets + i), all_rows(0)), end);
  }
  batch.count = pad_places(batch.places, end);
}

HWY_INLINE void find_remainders(PrimeBatch& batch, const PrimeRun& run, u32 modulus, u128 first_row) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  const Remainder remainder(first_row);
  for (std::size_t i = 0; i < round_up(batch.count, kRowLanes); i += kRealLanes) {
    const Reals prime = hn::MulAdd(load_as_reals(batch.places + i), all_reals(modulus), first_prime);
    store_as_rows(hn::Min(prime, all_reals(kMaxChunkRows)), batch.strides + i);
    hn::Store(remainder(prime, hn::Div(all_reals(1), prime)), RealTag(), batch.remainders + i);
  }
}

HWY_INLINE void find_offsets(PrimeBatch& batch, const PrimeRun& run, u32 modulus, u32 cofactor, u32 residue) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  const Reals first_multiple = all_reals(row_of_multiple(run.first_number, cofactor, residue, modulus));
  for (std::size_t i = 0; i < round_up(batch.count, kRowLanes); i += kRealLanes) {
    const Reals place = load_as_reals(batch.places + i);
    const Reals prime = hn::MulAdd(place, all_reals(modulus), first_prime);
    const Reals multiple = hn::MulAdd(place, all_reals(cofactor), first_multiple);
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

HWY_INLINE void file_hits(BucketTier& tier, std::size_t plane, const u32* hits, const u32* end) {
  constexpr std::size_t kWrittenAhead = 32;  // the hardware cannot follow so many streams
  u32** const cursors = tier.cursors(plane);
  const u32 shift = tier.segment_shift();
  const std::uintptr_t full_mask = tier.full_mask();
#pragma GCC unroll 4
  for (; hits != end; ++hits) {
    const u32 row = *hits;
    u32** const cursor = cursors + (row >> shift);
    u32* next = *cursor;
    *next++ = row;
    __builtin_prefetch(next + kWrittenAhead, 1);
    *cursor = next;
    if (HWY_UNLIKELY((reinterpret_cast<std::uintptr_t>(next) & full_mask) == 0)) tier.empty_bucket(cursor);
  }
}

/// Takes one hit from every prime in turn, so that no branch depends on a single prime.
HWY_INLINE std::size_t file_batch(BucketTier& tier, std::size_t plane, PrimeBatch& batch) {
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

void file_run(BucketTier& tier, const PrimeRun& run) {
  const Planes& planes = tier.planes();
  const u32 modulus = tier.wheel().modulus;
  const auto prime_class = static_cast<u32>(run.first_number % modulus);
  const u64 width = u64{planes.rows} * modulus;
  const u128 last_number = planes.first_row * modulus + width + 1;
  PrimeBatch batch;
  for (u32 row = run.rows.begin; row < run.rows.end; row += kBatchRows) {
    batch.count = decode_primes(run.words, {row, std::min(row + kBatchRows, run.rows.end)}, batch.places);
    tier.report_primes(batch.count);
    if (run.first_number + u64{row} * modulus > width) drop_missing(batch, run, modulus, last_number, width);
    if (batch.count == 0) continue;
    find_remainders(batch, run, modulus, planes.first_row);
    for (std::size_t plane = 0; plane < tier.wheel().residues.size(); ++plane) {
      const u32 residue = tier.wheel().residues[plane];
      find_offsets(batch, run, modulus, tier.wheel().cofactor(prime_class, residue), residue);
      tier.report_plane(batch.count, file_batch(tier, plane, batch));
    }
  }
}
