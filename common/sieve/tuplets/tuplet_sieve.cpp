#include "common/sieve/tuplets/tuplet_sieve.hpp"

#include <algorithm>
#include <mutex>

#include "common/sieve/parts.hpp"
#include "common/sieve/tuplets/tuplet_search.hpp"

namespace primeherd {

using namespace sieve;

namespace {

/// More tuplets than this would take so long to sort that a listing could not stop promptly.
constexpr u64 kMostListedAtOnce = u64{1} << 21;

/// Puts the tuplet whose smallest member is n in the cell `(n + shift) / step`, where the sum may wrap.
struct CellRule {
  u128 shift = 0;
  u128 step = 1;
};

/// One thread's counts. They join the total when the thread has finished.
class TupletCounter : public TupletReceiver {
 public:
  TupletCounter(CellRule rule, TupletCounts& total, std::mutex& lock)
      : rule_(rule), total_(total), lock_(lock), cells_(total.cells.size() * sizeof(u64)) {}

  void take(std::span<const u128> tuplets) override {
    TupletTally tally{.count = tuplets.size()};
    for (const u128 smallest : tuplets) tally.checksum += tuplet_checksum(smallest);
    tally_ += tally;
    if (total_.cells.empty()) return;
    for (const u128 smallest : tuplets) {
      ++cells_.at<u64>()[static_cast<std::size_t>((smallest + rule_.shift) / rule_.step)];
    }
  }

  void finish() override {
    const std::lock_guard guard(lock_);
    total_.tally += tally_;
    for (std::size_t i = 0; i < total_.cells.size(); ++i) total_.cells[i] += cells_.at<u64>()[i];
  }

 private:
  CellRule rule_;
  TupletCounts& total_;
  std::mutex& lock_;
  TupletTally tally_;
  Buffer cells_;
};

}  // namespace

struct TupletSieve::State {
  SieveOptions options;
  TupletEngine engine;

  /// A search that leaves `reserved_bytes` of the budget to its caller.
  TupletSearch search(u64 reserved_bytes, u64 receiver_bytes) {
    return {engine,
            {options.threads, options.memory_bytes - std::min(reserved_bytes, options.memory_bytes)},
            receiver_bytes};
  }
};

TupletSieve::TupletSieve(SieveOptions options) : state_(std::make_unique<State>()) {
  state_->options = usable(options);
}

TupletSieve::~TupletSieve() = default;

std::optional<std::vector<TupletCounts>> TupletSieve::count(std::span<const TupletPattern> patterns,
                                                            Interval interval, CountBy by,
                                                            const std::optional<Grid>& grid,
                                                            Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return std::nullopt;
  const auto cells = static_cast<std::size_t>(grid ? grid->rows_in(interval) : 0);
  const u64 cell_bytes = Buffer::footprint(cells * sizeof(u64));
  const TupletSearch search = state_->search(patterns.size() * cell_bytes, cell_bytes);

  std::vector<TupletCounts> results(patterns.size());
  std::mutex lock;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    results[i].cells.resize(cells);
    CellRule rule;
    if (grid) {
      const u128 first_cell_begin = grid->origin + grid->row_of(interval.begin) * grid->step;
      rule = {(by == CountBy::kLargest ? patterns[i].span() : 0) - first_cell_begin, grid->step};
    }
    search.find(patterns[i], patterns[i].smallest_members(interval, by),
                ProgressShare{progress}.part(i, i + 1, patterns.size()),
                [&] { return std::make_unique<TupletCounter>(rule, results[i], lock); });
  }
  progress.fraction = 1;
  return results;
} catch (const Stopped&) {
  return std::nullopt;
}

bool TupletSieve::list(std::span<const TupletPattern> patterns, Interval interval, CountBy by,
                       const TupletSink& sink, Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return false;
  const u64 capacity = std::min(kMostListedAtOnce, state_->options.memory_bytes / 4 / sizeof(u64));
  state_->search(Buffer::footprint(capacity * sizeof(u64)), 0)
      .list(patterns, interval, by, capacity, sink, progress);
  progress.fraction = 1;
  return true;
} catch (const Stopped&) {
  return false;
}

}  // namespace primeherd
