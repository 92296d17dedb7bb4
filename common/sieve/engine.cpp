#include "common/sieve/engine.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "common/sieve/bucket_tier.hpp"
#include "common/sieve/indexed_tier.hpp"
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
        tests_survivors_(plan.limit < full_limit(interval.end)),
        first_row_(wheel_.row_of(interval.begin)),
        rows_(static_cast<u64>(wheel_.row_of(interval.end - 1) - first_row_) + 1),
        plane_bytes_(bitmap_bytes(plan.chunk_rows)) {}

  void sieve() const {
    switch (plan_.large_primes) {
      case LargePrimes::kNone: return sieve_pairs(0, rows_, 0, nullptr);
      case LargePrimes::kIndexed: return sieve_indexed();
      case LargePrimes::kStreamed: return sieve_streamed();
    }
  }

 private:
  /// Returns the strikes of the large primes in a plane of the chunk at hand. It may write them to `scratch`.
  using LargeStrikes = std::function<const u8*(std::size_t plane, u8* scratch, Ticker& ticker)>;

  [[nodiscard]] u32 rows_of_chunk(u64 begin) const {
    return static_cast<u32>(std::min<u64>(plan_.chunk_rows, rows_ - begin));
  }

  void sieve_indexed() const {
    IndexedTier tier(plan_, table_, meter_);
    for (u64 begin = 0; begin < rows_; begin += plan_.chunk_rows) {
      const u32 rows = rows_of_chunk(begin);
      tier.sort(first_row_ + begin);
      sieve_pairs(begin, rows, plane_bytes_, [&](std::size_t plane, u8* scratch, Ticker& ticker) {
        std::memset(scratch, 0, plane_bytes_);
        tier.strike(wheel_.residues[plane], rows, scratch, ticker);
        return scratch;
      });
    }
  }

  void sieve_streamed() const {
    const PrimeStream stream(plan_, plan_.limit, base_);
    std::vector<std::mutex> locks(kSegmentLocks);
    for (u64 begin = 0; begin < rows_; begin += plan_.chunk_rows) {
      const Buffer bitmaps(wheel_.residues.size() * plane_bytes_);
      const Planes planes{bitmaps.at(), plane_bytes_, first_row_ + begin, rows_of_chunk(begin), locks};
      run_team(plan_.threads, stream.piece_count(), meter_, [&](WorkQueue& pieces, Ticker& ticker) {
        BucketTier tier(plan_, planes, ticker);
        stream.drain(pieces, ticker, [&](std::size_t, u64, const Segment& segment) {
          tier.strike(large_primes_in(segment, plan_));
        });
        tier.finish();
      });
      sieve_pairs(begin, planes.rows, 0,
                  [&](std::size_t plane, u8*, Ticker&) { return bitmaps.at(plane * plane_bytes_); });
    }
  }

  /// Finishes all planes for these rows of the interval. With large strikes, they are one chunk.
  void sieve_pairs(u64 begin, u64 rows, u64 scratch_bytes, const LargeStrikes& large_strikes) const {
    const u64 pairs = wheel_.residues.size() / kPair;
    const u64 unit_rows = plan_.unit_rows();
    const u64 unit_count = divide_up(rows, unit_rows) * pairs;
    run_team(plan_.threads, unit_count, meter_, [&](WorkQueue& units, Ticker& ticker) {
      const Sieving sieving{plan_.geometry, wheel_, base_, plan_.base_limit()};
      std::array sieves{PlaneSieve(sieving, unit_rows), PlaneSieve(sieving, unit_rows)};
      const std::unique_ptr<SegmentSink> sink = make_sink_();
      const Buffer scratch(kPair * scratch_bytes);
      while (const std::optional<u64> unit = units.take()) {
        const u64 skipped = *unit / pairs * unit_rows;
        for (u32 i = 0; i < kPair; ++i) {
          const std::size_t plane = *unit % pairs * kPair + i;
          const u8* struck = large_strikes
                                 ? large_strikes(plane, scratch.at(i * scratch_bytes), ticker) + skipped / 8
                                 : nullptr;
          sieves[i].start(wheel_.residues[plane], first_row_ + begin + skipped,
                          static_cast<u32>(std::min(unit_rows, rows - skipped)), struck);
        }
        while (!sieves[0].done()) {
          const Segment first = next_segment(sieves[0], ticker);
          sink->take(first, next_segment(sieves[1], ticker));
        }
      }
      sink->finish();
    });
  }

  Segment next_segment(PlaneSieve& sieve, Ticker& ticker) const {
    const Segment segment = sieve.next();
    ticker.add(segment.rows * plan_.rates.per_row);
    if (tests_survivors_) test_survivors(segment, ticker);
    return segment;
  }

  /// Strikes the survivors a batch at a time, and restores those that prove prime.
  void test_survivors(const Segment& segment, Ticker& ticker) const {
    const RowRange rows = segment.rows_within(exact_);
    // Too large for the stack of a thread that calls the library.
    const auto room = std::make_unique_for_overwrite<u128[]>(kTestBatch);
    const std::span<u128, kTestBatch> batch(room.get(), kTestBatch);
    for (u32 row = rows.begin; row < rows.end;) {
      std::size_t count = 0;
      for (; row < rows.end && count < batch.size(); ++row) {
        batch[count] = segment.number_at(row);
        count += ~segment.words[row / 64] >> (row % 64) & 1;
        segment.words[row / 64] |= u64{1} << (row % 64);
      }
      for (const u128 prime : batch.first(keep_primes(batch.first(count)))) {
        const u64 prime_row = static_cast<u64>(prime - segment.first_number) / segment.modulus;
        segment.words[prime_row / 64] &= ~(u64{1} << (prime_row % 64));
      }
      ticker.add(static_cast<double>(count) * plan_.rates.per_tested_number);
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
  u64 shared = kSharedOverheadBytes + BasePrimes::footprint(kMediumLimit);
  u64 each = kPair * PlaneSieve::footprint(plan.geometry, plan.base_limit(), plan.chunk_rows);
  if (plan.large_primes == LargePrimes::kIndexed) {
    each += Buffer::footprint(kPair * plane_bytes) + IndexedTier::thread_footprint(plan);
    shared += IndexedTier::shared_footprint(plan);
    each = std::max(each, PrimeStream::footprint(plan, PrimeTable::extent_for(plan).limit));
  } else if (plan.large_primes == LargePrimes::kStreamed) {
    shared += Buffer::footprint(planes * plane_bytes);
    each = std::max(each, PrimeStream::footprint(plan, plan.limit) + BucketTier::footprint(plan));
  }
  return shared + plan.threads * (each + kThreadOverheadBytes);
}

}  // namespace

u64 Engine::footprint(const Plan& plan) {
  const bool indexed = plan.large_primes == LargePrimes::kIndexed;
  return footprint_without_table(plan) + (indexed ? PrimeTable::footprint(PrimeTable::extent_for(plan)) : 0);
}

void Engine::make_room(const Plan& plan, u64 memory_bytes) {
  if (footprint_without_table(plan) + PrimeTable::footprint(table_.extent()) > memory_bytes) table_ = {};
}

void Engine::run(const Plan& plan, Interval interval, Meter& meter, const SinkFactory& make_sink) {
  if (interval.empty() || interval.begin <= std::max<u64>(plan.limit, kPatternLimit) ||
      plan.chunk_rows > kMaxChunkRows ||
      (plan.large_primes == LargePrimes::kIndexed && !IndexedTier::suits(plan, interval.end)) ||
      (plan.large_primes == LargePrimes::kNone) != (plan.limit == plan.base_limit())) {
    throw std::logic_error("the plan does not suit " + to_string(interval));
  }
  meter.check();
  base_.prepare(plan.base_limit(), Wheel::of(plan.modulus));
  if (plan.large_primes == LargePrimes::kIndexed && !table_.extent().serves(plan)) {
    table_ = {};  // the old and the new table need not fit in memory together
    table_ = PrimeTable(plan, base_, meter);
  }
  Run(plan, interval, base_, table_, meter, make_sink).sieve();
}

}  // namespace primeherd::sieve
