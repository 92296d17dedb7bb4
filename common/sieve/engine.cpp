#include "common/sieve/engine.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "common/sieve/primality.hpp"

namespace primeherd::sieve {
namespace {

constexpr u32 kPair = 2;
/// The stack that a thread touches, and its small allocations.
constexpr u64 kThreadOverheadBytes = u64{256} << 10;
/// The wheels with their patterns, the cuts of a stream, and the locks.
constexpr u64 kSharedOverheadBytes = u64{1} << 20;
/// Enough that two threads seldom want the same one.
constexpr std::size_t kSegmentLocks = 1024;

/// One call of Engine::run.
class Run {
 public:
  Run(const Plan& plan, Interval interval, const BasePrimes& base, const PrimeTable& table, Meter& meter,
      const SinkFactory& make_sink)
      : plan_(plan),
        wheel_(Wheel::of(plan.modulus)),
        base_(base),
        table_(table),
        meter_(meter),
        make_sink_(make_sink),
        exact_{interval.begin, interval.end + 2},
        tests_survivors_(plan.limit < full_limit(interval)),
        first_row_(wheel_.row_of(interval.begin)),
        rows_(static_cast<u64>(wheel_.row_of(interval.end - 1) - first_row_) + 1),
        plane_bytes_(bitmap_bytes(plan.chunk_rows)) {}

  void sieve() const {
    const u64 chunks = divide_up<u64>(rows_, plan_.chunk_rows);
    if (plan_.large_primes != LargePrimes::kStreamed) return sieve_pairs(0, chunks, nullptr);
    for (u64 chunk = 0; chunk < chunks; ++chunk) {
      const Buffer bitmaps(wheel_.residues.size() * plane_bytes_);
      strike_streamed(planes_of(chunk, wheel_.residues, bitmaps.at()));
      sieve_pairs(chunk, 1, bitmaps.at());
    }
  }

 private:
  [[nodiscard]] Planes planes_of(u64 chunk, std::span<const u32> residues, u8* bitmaps) const {
    const u64 skipped = chunk * plan_.chunk_rows;
    const auto rows = static_cast<u32>(std::min<u64>(plan_.chunk_rows, rows_ - skipped));
    return {bitmaps, plane_bytes_, residues, first_row_ + skipped, rows, {}};
  }

  void strike_streamed(Planes planes) const {
    std::vector<std::mutex> locks(kSegmentLocks);
    planes.locks = locks;
    const PrimeStream stream(plan_, plan_.limit, base_);
    run_team(plan_.threads, stream.piece_count(), meter_, [&](WorkQueue& pieces, Ticker& ticker) {
      LargeTier tier(plan_, wheel_, plane_count(plan_.modulus), ticker);
      tier.start(planes);
      stream.drain(pieces, ticker, [&](std::size_t, u64, const Segment& segment) {
        tier.strike(large_primes_in(segment, plan_));
      });
      tier.finish();
    });
  }

  void strike_stored(LargeTier& tier, const Planes& pair, Ticker& ticker) const {
    constexpr u64 kClearedAtOnce = u64{16} << 20;  // fresh pages are slow enough to delay a stop
    for (u64 byte = 0; byte < kPair * plane_bytes_; byte += kClearedAtOnce) {
      std::memset(pair.bitmaps + byte, 0, std::min(kClearedAtOnce, kPair * plane_bytes_ - byte));
      ticker.check();
    }
    tier.start(pair);
    for (std::size_t i = 0; i < wheel_.residues.size(); ++i)
      tier.strike(large_primes_in(table_.plane(i), plan_));
    tier.finish();
  }

  /// `streamed`, unless null, has the large tier's strikes for all planes of the one chunk.
  void sieve_pairs(u64 first_chunk, u64 chunks, u8* streamed) const {
    const u64 pairs = wheel_.residues.size() / kPair;
    run_team(plan_.threads, chunks * pairs, meter_, [&](WorkQueue& units, Ticker& ticker) {
      const Sieving sieving{plan_.geometry, wheel_, base_, plan_.base_limit()};
      std::array sieves{PlaneSieve(sieving, plan_.chunk_rows), PlaneSieve(sieving, plan_.chunk_rows)};
      const std::unique_ptr<SegmentSink> sink = make_sink_();
      std::optional<LargeTier> tier;
      if (plan_.large_primes == LargePrimes::kStored) tier.emplace(plan_, wheel_, kPair, ticker);
      const Buffer own(tier ? kPair * plane_bytes_ : 0);

      while (const std::optional<u64> unit = units.take()) {
        const std::size_t plane = *unit % pairs * kPair;
        const Planes pair = planes_of(first_chunk + *unit / pairs, {&wheel_.residues[plane], kPair},
                                      streamed != nullptr ? streamed + plane * plane_bytes_ : own.at());
        if (tier) strike_stored(*tier, pair, ticker);
        sieve_pair(pair, sieves, *sink, ticker);
      }
      sink->finish();
    });
  }

  void sieve_pair(const Planes& pair, std::array<PlaneSieve, kPair>& sieves, SegmentSink& sink,
                  Ticker& ticker) const {
    for (u32 i = 0; i < kPair; ++i) sieves[i].start(pair.residues[i], pair.first_row, pair.rows);
    while (!sieves[0].done()) {
      std::array<Segment, kPair> segments;
      for (u32 i = 0; i < kPair; ++i) {
        segments[i] = sieves[i].next(pair.bitmaps != nullptr ? pair.bitmaps + i * plane_bytes_ : nullptr);
        ticker.add(segments[i].rows * plan_.rates.per_row);
        if (tests_survivors_) test_survivors(segments[i], ticker);
      }
      sink.take(segments[0], segments[1]);
    }
  }

  void test_survivors(const Segment& segment, Ticker& ticker) const {
    const RowRange rows = segment.rows_within(exact_);
    for (u32 row = rows.begin; row < rows.end; ++row) {
      const u64 bit = u64{1} << (row % 64);
      if ((segment.words[row / 64] & bit) != 0) continue;
      if (!is_prime(segment.number_at(row))) segment.words[row / 64] |= bit;
      ticker.add(plan_.rates.per_tested_number);
    }
  }

  const Plan& plan_;
  const Wheel& wheel_;
  const BasePrimes& base_;
  const PrimeTable& table_;
  Meter& meter_;
  const SinkFactory& make_sink_;
  Interval exact_;
  bool tests_survivors_;
  u128 first_row_;
  u64 rows_;
  u64 plane_bytes_;
};

u64 footprint_without_table(const Plan& plan) {
  const u64 plane_bytes = bitmap_bytes(plan.chunk_rows);
  const u32 planes = plane_count(plan.modulus);
  // An earlier call may have left all base primes behind.
  u64 shared = kSharedOverheadBytes + BasePrimes::footprint(plan.geometry.medium_limit);
  u64 each = kPair * PlaneSieve::footprint(plan.geometry, plan.base_limit(), plan.chunk_rows);
  if (plan.large_primes == LargePrimes::kStored) {
    each += Buffer::footprint(kPair * plane_bytes) + LargeTier::footprint(plan, kPair);
    each = std::max(each, PrimeStream::footprint(plan, PrimeTable::extent_for(plan).limit));
  } else if (plan.large_primes == LargePrimes::kStreamed) {
    shared += Buffer::footprint(planes * plane_bytes);
    each = std::max(each, PrimeStream::footprint(plan, plan.limit) + LargeTier::footprint(plan, planes));
  }
  return shared + plan.threads * (each + kThreadOverheadBytes);
}

}  // namespace

u64 Engine::footprint(const Plan& plan) {
  const bool stored = plan.large_primes == LargePrimes::kStored;
  return footprint_without_table(plan) + (stored ? PrimeTable::footprint(PrimeTable::extent_for(plan)) : 0);
}

void Engine::make_room(const Plan& plan, u64 memory_bytes) {
  if (footprint_without_table(plan) + PrimeTable::footprint(table_.extent()) > memory_bytes) table_ = {};
}

void Engine::run(const Plan& plan, Interval interval, Meter& meter, const SinkFactory& make_sink) {
  if (interval.empty() || interval.begin <= std::max<u64>(plan.limit, kPatternLimit) ||
      plan.chunk_rows > kMaxChunkRows ||
      (plan.large_primes == LargePrimes::kNone) != (plan.limit <= plan.geometry.medium_limit)) {
    throw std::logic_error("the plan does not suit " + to_string(interval));
  }
  meter.check();
  base_.prepare(plan.base_limit(), Wheel::of(plan.modulus));
  if (plan.large_primes == LargePrimes::kStored && !table_.extent().serves(plan)) {
    table_ = {};  // the old and the new table need not fit in memory together
    table_ = PrimeTable(plan, base_, meter);
  }
  Run(plan, interval, base_, table_, meter, make_sink).sieve();
}

}  // namespace primeherd::sieve
