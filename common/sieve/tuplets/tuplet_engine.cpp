#include "common/sieve/tuplets/tuplet_engine.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "common/sieve/indexed_tier.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd::sieve {
namespace {

/// The stack that a thread touches, its batches of survivors, and its small allocations.
constexpr u64 kThreadOverheadBytes = u64{512} << 10;
/// The wheels, and the cuts of a stream of primes.
constexpr u64 kSharedOverheadBytes = u64{1} << 20;

/// Gathers one thread's survivors into batches, and hands on those that are tuplets.
class Prover {
 public:
  /// After a full sieve, `tests` is false: every survivor is a tuplet.
  Prover(const TupletPattern& pattern, bool tests, TupletReceiver& receiver)
      : pattern_(pattern), tests_(tests), receiver_(receiver), survivors_(kTestBatch) {}

  /// Takes the numbers `first_number + modulus * row`.
  void add(u128 first_number, u64 modulus, std::span<const u32> rows) {
    while (!rows.empty()) {
      const std::size_t taken = std::min(rows.size(), survivors_.size() - count_);
      u128* end = &survivors_[count_];
      for (const u32 row : rows.first(taken)) *end++ = first_number + u128{modulus} * row;
      rows = rows.subspan(taken);
      count_ += taken;
      if (count_ == survivors_.size()) test_survivors();
    }
  }

  void finish() {
    test_survivors();
    prove_probable();
    receiver_.finish();
  }

 private:
  void test_survivors() {
    std::span<u128> batch(survivors_.data(), std::exchange(count_, 0));
    if (!tests_) return receiver_.take(batch);
    for (const u32 offset : pattern_.offsets()) batch = batch.first(keep_probable_primes(batch, offset));
    // Few are left, so they wait until there are enough to fill the groups of the test.
    probable_.insert(probable_.end(), batch.begin(), batch.end());
    if (probable_.size() >= kTestBatch / 4) prove_probable();
  }

  void prove_probable() {
    std::span<u128> batch(probable_);
    for (const u32 offset : pattern_.offsets()) batch = batch.first(keep_proven_primes(batch, offset));
    receiver_.take(batch);
    probable_.clear();
  }

  const TupletPattern& pattern_;
  bool tests_;
  TupletReceiver& receiver_;
  /// The first `count_` have not been tested.
  std::vector<u128> survivors_;
  std::size_t count_ = 0;
  /// Every member of these has passed the first base.
  std::vector<u128> probable_;
};

/// One call of TupletEngine::run. Row 0 of each plane is its first number in the interval.
class Run {
 public:
  Run(const TupletPattern& pattern, const TupletPlan& plan, Interval interval, Meter& meter,
      const ReceiverFactory& make_receiver)
      : pattern_(pattern),
        plan_(plan),
        tiers_(plan.tiers),
        interval_(interval),
        meter_(meter),
        make_receiver_(make_receiver),
        wheel_(pattern, plan.wheel_primes),
        primes_(pattern, plan.wheel_primes, plan.mask_count, tiers_.base_limit()),
        planes_(TupletWheel::plane_count(pattern, plan.wheel_primes)),
        chunk_width_(u128{wheel_.modulus()} * tiers_.chunk_rows),
        first_class_(static_cast<u64>(interval.begin % wheel_.modulus())) {}

  void sieve() const {
    sieve_chunks(interval_.begin, static_cast<u64>(divide_up(interval_.width(), chunk_width_)), nullptr);
  }

  void sieve_indexed(const PrimeTable& table) const {
    IndexedTier tier(tiers_, table, meter_);
    for (u128 begin = interval_.begin; begin < interval_.end; begin += chunk_width_) {
      tier.sort(begin / wheel_.modulus());
      sieve_chunks(begin, 1, &tier);
    }
  }

 private:
  /// One plane of one chunk: a thread's unit of work.
  struct Unit {
    u128 first_number;
    u32 rows;
    /// How far the first number is above the multiple of the modulus at or before the chunk's beginning.
    u64 residue;
  };

  [[nodiscard]] Unit unit_at(u128 chunk_begin, u64 plane) const {
    const u64 modulus = wheel_.modulus();
    u64 residue = wheel_.residue(plane);
    if (residue < first_class_) residue += modulus;
    const u128 first_number = chunk_begin - first_class_ + residue;
    const u128 end = std::max(first_number, std::min(chunk_begin + chunk_width_, interval_.end));
    return {first_number, static_cast<u32>(divide_up<u128>(end - first_number, modulus)), residue};
  }

  /// The tier, unless null, is sorted for the one chunk.
  void sieve_chunks(u128 begin, u64 chunks, const IndexedTier* tier) const {
    run_team(tiers_.threads, chunks * planes_, meter_, [&](WorkQueue& units, Ticker& ticker) {
      SegmentSieve sieve(tiers_.geometry, tiers_.base_limit(), tiers_.chunk_rows, primes_.masks,
                         pattern_.size());
      const Buffer struck(tier != nullptr ? bitmap_bytes(tiers_.chunk_rows) : 0);
      const std::unique_ptr<TupletReceiver> receiver = make_receiver_();
      Prover prover(pattern_, tiers_.limit < full_limit(pattern_, interval_.end), *receiver);
      const auto found = std::make_unique_for_overwrite<u32[]>(kSurvivorRows);
      while (const std::optional<u64> index = units.take()) {
        const Unit unit = unit_at(begin + *index / planes_ * chunk_width_, *index % planes_);
        if (unit.rows == 0) continue;
        if (tier != nullptr) strike_large(*tier, unit, struck.at(), ticker);
        start(sieve, unit, struck.at());
        take_survivors(sieve, unit, prover, found.get(), ticker);
      }
      prover.finish();
    });
  }

  void strike_large(const IndexedTier& tier, const Unit& unit, u8* bitmap, Ticker& ticker) const {
    std::memset(bitmap, 0, bitmap_bytes(unit.rows));
    for (const u32 offset : pattern_.offsets()) {
      tier.strike(static_cast<u32>(unit.residue) + offset, unit.rows, bitmap, ticker);
    }
  }

  /// Aims every prime at every member, so that one bitmap serves them all.
  void start(SegmentSieve& sieve, const Unit& unit, const u8* struck) const {
    sieve.start(unit.rows, struck);
    kernels_.multiply_modulo(unit.first_number, primes_.phase_factors.data(), primes_.periods.data(),
                             primes_.masks.size(), sieve.pattern_positions());
    for (const u32 offset : pattern_.offsets()) {
      const Strides strides = sieve.new_strides(primes_.primes.data(), primes_.count());
      kernels_.multiply_modulo(unit.first_number + offset, primes_.shifts.data(), strides.primes,
                               strides.count, strides.offsets);
      sieve.add_strides(strides);
    }
  }

  /// `found` has room for kSurvivorRows.
  void take_survivors(SegmentSieve& sieve, const Unit& unit, Prover& prover, u32* found,
                      Ticker& ticker) const {
    while (!sieve.done()) {
      const SievedRows segment = sieve.next();
      const u128 first_number = unit.first_number + u128{wheel_.modulus()} * segment.first_row;
      for (u32 row = 0; row < segment.rows; row += kSurvivorRows) {
        const RowRange rows{row, std::min(row + kSurvivorRows, segment.rows)};
        const std::size_t count = kernels_.find_survivors(segment.words, rows, found);
        prover.add(first_number, wheel_.modulus(), {found, count});
        ticker.add((rows.end - rows.begin) * plan_.seconds_per_row);
      }
    }
    ticker.check();
  }

  const Kernels& kernels_ = active_kernels();
  const TupletPattern& pattern_;
  const TupletPlan& plan_;
  const Plan& tiers_;
  Interval interval_;
  Meter& meter_;
  const ReceiverFactory& make_receiver_;
  TupletWheel wheel_;
  TupletPrimes primes_;
  u64 planes_;
  u128 chunk_width_;
  /// The class of the interval's beginning, and so of every chunk's.
  u64 first_class_;
};

u64 footprint_without_table(const TupletPattern& pattern, const TupletPlan& plan) {
  const Plan& tiers = plan.tiers;
  u64 shared =
      kSharedOverheadBytes + TupletPrimes::footprint(plan.wheel_primes, plan.mask_count, tiers.base_limit());
  u64 each = SegmentSieve::footprint(tiers.geometry, tiers.base_limit(), tiers.chunk_rows, pattern.size());
  if (tiers.large_primes == LargePrimes::kIndexed) {
    shared += IndexedTier::shared_footprint(tiers);
    each += Buffer::footprint(bitmap_bytes(tiers.chunk_rows)) + IndexedTier::thread_footprint(tiers);
    each = std::max(each, PrimeStream::footprint(tiers, PrimeTable::extent_for(tiers).limit));
  }
  return shared + tiers.threads * (each + kThreadOverheadBytes);
}

bool suits(const TupletPlan& plan, Interval interval) {
  const Plan& tiers = plan.tiers;
  if (interval.empty() || interval.begin <= tiers.limit || interval.begin < kFirstSievedTuplet) return false;
  if (tiers.chunk_rows > kMaxChunkRows || plan.mask_count > kMostMasks) return false;
  if (tiers.large_primes == LargePrimes::kNone) return tiers.limit == tiers.base_limit();
  return tiers.large_primes == LargePrimes::kIndexed && tiers.modulus == primorial(plan.wheel_primes) &&
         IndexedTier::suits(tiers, interval.end);
}

}  // namespace

u64 TupletEngine::footprint(const TupletPattern& pattern, const TupletPlan& plan) {
  const bool indexed = plan.tiers.large_primes == LargePrimes::kIndexed;
  return footprint_without_table(pattern, plan) +
         (indexed ? PrimeTable::footprint(PrimeTable::extent_for(plan.tiers)) : 0);
}

TupletPlan TupletEngine::prepare(const TupletPattern& pattern, Request request) {
  request.table = table_.extent();
  const TupletPlan plan = choose_plan(pattern, request);
  const u64 needed = footprint_without_table(pattern, plan) + plan.tiers.threads * request.sink_bytes;
  if (needed + PrimeTable::footprint(table_.extent()) > request.memory_bytes) table_ = {};
  return plan;
}

void TupletEngine::run(const TupletPattern& pattern, const TupletPlan& plan, Interval interval, Meter& meter,
                       const ReceiverFactory& make_receiver) {
  if (!suits(plan, interval)) throw std::logic_error("the plan does not suit " + to_string(interval));
  meter.check();
  if (plan.tiers.large_primes == LargePrimes::kNone)
    return Run(pattern, plan, interval, meter, make_receiver).sieve();

  if (!table_.extent().serves(plan.tiers)) {
    table_ = {};  // the old and the new table need not fit in memory together
    BasePrimes base;
    base.prepare(plan.tiers.base_limit(), Wheel::of(plan.tiers.modulus));
    table_ = PrimeTable(plan.tiers, base, meter);
  }
  Run(pattern, plan, interval, meter, make_receiver).sieve_indexed(table_);
}

}  // namespace primeherd::sieve
