#include "common/sieve/gaps/gap_sieve.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "common/sieve/cost.hpp"
#include "common/sieve/gaps/gap_table.hpp"
#include "common/sieve/parts.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd {

using namespace sieve;

namespace {

/// Ordering and counting the primes once they are sieved, on the reference core.
constexpr double kSecondsPerInteger = 4e-11;
/// Threads share out the sieved primes in stretches of this many batches.
constexpr u64 kStretchBatches = 64;
/// A thread's room for a batch, and its table.
constexpr u64 kReaderBytes = u64{256} << 10;

/// What a thread has seen in one stretch. All are 0 if it holds no prime.
struct Stretch {
  u128 first_prime = 0;
  u128 last_prime = 0;
  u32 largest_gap = 0;
};

Gap gap_between(u128 prime, u128 next_prime) { return {prime, static_cast<u32>(next_prime - prime)}; }

/// One call of GapSieve::survey. It takes the primes in ascending order.
class Surveyor {
 public:
  Surveyor(u128 begin, const std::optional<GapListing>& listing)
      : listing_(listing), survey_(empty_survey(begin)) {}

  /// Ends the gap after the prime before, if there was one.
  void add_prime(u128 prime) {
    if (last_prime_ != 0) {
      table_.add(gap_between(last_prime_, prime));
      list(gap_between(last_prime_, prime));
    }
    last_prime_ = prime;
  }

  void add_part(const OrderedPrimes& primes, unsigned threads, Meter& meter) {
    std::vector<Stretch> stretches(divide_up(primes.batch_count(), kStretchBatches));
    std::mutex lock;
    run_team(threads, stretches.size(), meter, [&](WorkQueue& queue, Ticker& ticker) {
      GapTable table;  // the queue ascends, so each thread meets the earliest of its gaps first
      while (const std::optional<u64> index = queue.take()) {
        stretches[*index] = count_stretch(primes, *index, table);
        ticker.add(kSecondsPerInteger * kStretchBatches * primes.batch_width());
      }
      const std::lock_guard guard(lock);
      table_.add(table);
    });

    // Now in order: the gaps between the stretches, and a second look at those that have a gap to list.
    for (u64 index = 0; index < stretches.size(); ++index) {
      meter.check();
      const Stretch& stretch = stretches[index];
      if (stretch.first_prime == 0) continue;
      add_prime(stretch.first_prime);
      if (listing_ && stretch.largest_gap >= listing_->least_size) list_stretch(primes, index);
      last_prime_ = stretch.last_prime;
    }
    hand_over();
  }

  /// Moves the table's counts to the survey's wider ones.
  void settle() {
    if (last_prime_ == 0) return;
    survey_.append({survey_.next_prime, last_prime_, std::exchange(table_, {}).rows()});
  }

  GapSurvey finish(u128 end) {
    if (last_prime_ != 0) add_prime(least_prime_from(end));
    settle();
    hand_over();
    return survey_;
  }

 private:
  template <typename Visit>
  static void for_each_batch(const OrderedPrimes& primes, u64 stretch, Visit visit) {
    std::array<u32, OrderedPrimes::kMostOffsets> room;
    const u64 end = std::min((stretch + 1) * kStretchBatches, primes.batch_count());
    for (u64 index = stretch * kStretchBatches; index < end; ++index) {
      const PrimeBatch batch = primes.batch(index, room);
      if (!batch.offsets.empty()) visit(batch);
    }
  }

  static Stretch count_stretch(const OrderedPrimes& primes, u64 index, GapTable& table) {
    Stretch stretch;
    for_each_batch(primes, index, [&](const PrimeBatch& batch) {
      const u128 first_prime = batch.base + batch.offsets.front();
      if (stretch.first_prime == 0) {
        stretch.first_prime = first_prime;
      } else {
        const Gap gap = gap_between(stretch.last_prime, first_prime);
        table.add(gap);
        stretch.largest_gap = std::max(stretch.largest_gap, gap.size);
      }
      stretch.largest_gap = std::max(stretch.largest_gap, table.add_later(batch));
      stretch.last_prime = batch.base + batch.offsets.back();
    });
    return stretch;
  }

  /// The stretch begins with `last_prime_`.
  void list_stretch(const OrderedPrimes& primes, u64 index) {
    u128 previous = last_prime_;
    for_each_batch(primes, index, [&](const PrimeBatch& batch) {
      const std::span<const u32> offsets = batch.offsets;
      if (batch.base + offsets.front() != previous) list(gap_between(previous, batch.base + offsets.front()));
      previous = batch.base + offsets.back();
      if (active_kernels().largest_step(offsets) < listing_->least_size) return;
      for (std::size_t i = 1; i < offsets.size(); ++i)
        list({batch.base + offsets[i - 1], offsets[i] - offsets[i - 1]});
    });
  }

  void list(Gap gap) {
    constexpr std::size_t kGapsPerCall = 1024;
    if (!listing_ || gap.size < listing_->least_size) return;
    listed_.push_back(gap);
    if (listed_.size() == kGapsPerCall) hand_over();
  }

  void hand_over() {
    if (!listed_.empty()) listing_->sink(listed_);
    listed_.clear();
  }

  const std::optional<GapListing>& listing_;
  /// Between them, these two have every gap that ends at or before `last_prime_`, which is 0 at first.
  GapSurvey survey_;
  GapTable table_;
  u128 last_prime_ = 0;
  std::vector<Gap> listed_;
};

}  // namespace

struct GapSieve::State {
  SieveOptions options;
  Engine engine;
};

GapSieve::GapSieve(SieveOptions options) : state_(std::make_unique<State>()) {
  state_->options = usable(options);
}

GapSieve::~GapSieve() = default;

std::optional<GapSurvey> GapSieve::survey(Interval interval, const std::optional<GapListing>& listing,
                                          Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return std::nullopt;
  Surveyor surveyor(interval.begin, listing);
  for (u128 n = interval.begin; n < std::min(interval.end, kFirstSieved); ++n) {
    if (is_prime(n)) surveyor.add_prime(n);
  }

  OrderedSieve ordered(state_->engine, state_->options, kReaderBytes);
  for (Interval rest{std::max(interval.begin, kFirstSieved), interval.end}; !rest.empty();) {
    const Interval part = ordered.first_part(rest, rest.width());
    const Plan plan = ordered.prepare(part);
    const double seconds = plan.seconds + kSecondsPerInteger * static_cast<double>(part.width());
    Meter meter = meter_for(part, interval, seconds, progress);
    surveyor.add_part(ordered.sieve(plan, part, meter), plan.threads, meter);
    surveyor.settle();
    rest.begin = part.end;
  }
  GapSurvey survey = surveyor.finish(interval.end);
  progress.fraction = 1;
  return survey;
} catch (const Stopped&) {
  return std::nullopt;
}

double gap_seconds(Interval interval, std::uint64_t memory_bytes) {
  // The smaller wheel and the narrower parts make the sieve this much slower than it is for a count.
  constexpr double kSlowdown = 1.2;
  if (interval.empty()) return 0;
  const u64 sieve_memory = memory_bytes / 3 * 2;
  return kSlowdown * sieve_seconds(interval, sieve_memory) +
         kSecondsPerInteger * static_cast<double>(interval.width());
}

double expected_gaps(Interval interval, std::uint32_t least_size) {
  if (interval.empty()) return 0;
  const double mean = std::log(static_cast<double>(interval.end) + 2);
  const double primes = static_cast<double>(interval.width()) / std::max(1.0, mean - 1.1);
  constexpr double kCommonestGap = 6;
  return primes * std::exp(-std::max(0.0, least_size - kCommonestGap) / mean);
}

}  // namespace primeherd
