// See indexed_tier.hpp for why sorting by phase brings together the primes that hit a plane.

std::size_t find_phase_keys(const PrimeRun& run, u32 modulus, u128 first_row, u32 first_place, u32 bins,
                            u32* keys) {
  const Reals first_prime = all_reals(static_cast<double>(run.first_number));
  const Remainder remainder(first_row);
  const std::size_t count = decode_primes(run.words, run.rows, keys);
  for (std::size_t i = 0; i < count; i += kRealLanes) {
    const Reals place = load_as_reals(keys + i);
    const Reals prime = hn::MulAdd(place, all_reals(modulus), first_prime);
    const Reals reciprocal = hn::Div(all_reals(1), prime);
    const Reals bin = hn::Floor(hn::Mul(remainder(prime, reciprocal), hn::Mul(reciprocal, all_reals(bins))));
    store_as_rows(hn::MulAdd(bin, all_reals(0x1p16), hn::Sub(place, all_reals(first_place))), keys + i);
  }
  return count;
}

/// The first hits of a vector of primes, given the rows of any of their multiples in the plane.
class FirstHit {
 public:
  explicit HWY_INLINE FirstHit(u128 first_row)
      : first_row_(first_row),
        row_high_(static_cast<double>(static_cast<u64>(first_row >> kLowBits)) * (1U << kLowBits)),
        row_low_(static_cast<u32>(first_row % (1U << kLowBits))) {}

  /// The caller subtracts this from the multiples' rows, where it costs nothing.
  [[nodiscard]] HWY_INLINE u32 row_low() const { return row_low_; }

  HWY_INLINE Reals operator()(Reals prime, Reals lowered_multiple) const {
#if HWY_TARGET == HWY_SCALAR
    const auto high = static_cast<u64>((first_row_ - row_low_) % static_cast<u64>(hn::GetLane(prime)));
    const Reals hit = add_if_negative(hn::Sub(lowered_multiple, all_reals(static_cast<double>(high))), prime);
#else
    // The quotient need only be near: the fused multiply-add is exact, and leaves little more than p/2.
    const Reals quotient = hn::Round(hn::Div(hn::Sub(all_reals(row_high_), lowered_multiple), prime));
    const Reals hit = hn::Add(hn::MulSub(quotient, prime, all_reals(row_high_)), lowered_multiple);
#endif
    return add_if_negative(hit, prime);
  }

 private:
  static constexpr u32 kLowBits = 13;
  static_assert(kMaxIndexedRow >> kLowBits <= u64{1} << 53);
  [[maybe_unused]] u128 first_row_;
  [[maybe_unused]] double row_high_;
  u32 row_low_;
};

/// Works on batches of candidates in three short loops: aim, select, strike. The divisions of aiming and
/// the cache misses of striking wait on different parts of the core, so one batch is struck while the next
/// is aimed.
template <bool kHitsOnce>
class BandStriker {
 public:
  HWY_INLINE BandStriker(const IndexedPlane& plane, u32 passes)
      : plane_(plane), first_hit_(plane.first_row), passes_(passes) {}

  HWY_INLINE u64 strike_band(std::span<const Candidates> band) {
    constexpr std::size_t kRunsAhead = 4;
    for (std::size_t index = 0; index < band.size(); ++index) {
      prefetch(band[std::min(index + kRunsAhead, band.size() - 1)]);
      for (u32 first = 0; first < band[index].count; first += kBatch) {
        aim(band[index], first, std::min(band[index].count - first, kBatch));
        if (aimed_ >= kBatch) select();
      }
    }
    select();
    strike_all(plane_.bitmap, hits_ + struck_, hits_ + selected_);
    return hit_count_;
  }

 private:
  static constexpr u32 kBatch = 512;
  static constexpr u32 kCapacity = 2 * kBatch + kMaxLanes;

  /// The hardware takes over on longer runs.
  static HWY_INLINE void prefetch(const Candidates& run) {
    constexpr u32 kPlacesPerLine = 32;
    for (u32 i = 0; i < std::min(run.count + kPlacesPerLine, 16 * kPlacesPerLine); i += kPlacesPerLine) {
      __builtin_prefetch(run.places + i);
    }
  }

  HWY_INLINE void aim(const Candidates& run, u32 first, u32 count) {
    const FirstHit first_hit = first_hit_;
    const Reals modulus = all_reals(plane_.modulus);
    const Reals beyond = all_reals(kMaxChunkRows);
    const Reals first_prime = all_reals(static_cast<double>(run.first_prime));
    const Reals cofactor = all_reals(run.cofactor);
    const Reals first_multiple = all_reals(
        row_of_multiple(run.first_prime, run.cofactor, plane_.residue, plane_.modulus) - first_hit.row_low());
    const u16* const places = run.places + first;
    u8* const bitmap = plane_.bitmap;
    const std::size_t aimed = aimed_;
    const std::size_t selected = selected_;
    std::size_t struck = struck_;
    for (std::size_t i = 0; i < count; i += kRealLanes) {
      const Reals place = hn::PromoteTo(
          RealTag(), hn::PromoteTo(HalfRowTag(), hn::LoadU(hn::Rebind<u16, RealTag>(), places + i)));
      const Reals prime = hn::MulAdd(place, modulus, first_prime);
      store_as_rows(hn::Min(first_hit(prime, hn::MulAdd(place, cofactor, first_multiple)), beyond),
                    offsets_ + aimed + i);
      if (!kHitsOnce) store_as_rows(hn::Min(prime, beyond), strides_ + aimed + i);
      if (struck + kRealLanes > selected) continue;
      for (std::size_t lane = 0; lane < kRealLanes; ++lane) strike(bitmap, hits_[struck + lane]);
      struck += kRealLanes;
    }
    struck_ = struck;
    aimed_ = aimed + count;
  }

  HWY_INLINE void select() {
    const Rows end = all_rows(plane_.rows);
    const std::size_t aimed = std::exchange(aimed_, 0);
    store_rows(end, offsets_ + aimed);
    for (u32 pass = 0; pass < (kHitsOnce ? 1 : passes_); ++pass) {
      strike_all(plane_.bitmap, hits_ + struck_, hits_ + selected_);
      u32* hits_end = hits_;
      for (std::size_t i = 0; i < aimed; i += kRowLanes) {
        const Rows row = load_rows(offsets_ + i);
        const auto inside = hn::Lt(row, end);
        hits_end = append(row, inside, hits_end);
        if (!kHitsOnce)
          store_rows(hn::IfThenElse(inside, hn::Add(row, load_rows(strides_ + i)), row), offsets_ + i);
      }
      struck_ = 0;
      selected_ = hits_end - hits_;
      hit_count_ += selected_;
    }
  }

  IndexedPlane plane_;
  FirstHit first_hit_;
  u32 passes_;
  std::size_t aimed_ = 0;
  std::size_t selected_ = 0;
  std::size_t struck_ = 0;
  u64 hit_count_ = 0;
  alignas(64) u32 offsets_[kCapacity];
  alignas(64) u32 strides_[kCapacity];
  alignas(64) u32 hits_[kCapacity];
};

u64 strike_candidates(const IndexedPlane& plane, std::span<const Candidates> band) {
  const u64 least_prime = band.front().first_prime - plane.modulus;  // below that of any class
  const auto passes = static_cast<u32>(divide_up<u64>(plane.rows, least_prime));
  if (passes == 1) return BandStriker<true>(plane, passes).strike_band(band);
  return BandStriker<false>(plane, passes).strike_band(band);
}
