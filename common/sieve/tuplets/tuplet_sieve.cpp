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

/// Finds a tuplet's cell. Tuplets come in runs that are close together, so it remembers the latest row.
class CellFinder {
 public:
  CellFinder() = default;
  /// The tuplet that begins at n belongs where n + shift lies. Cell 0 is the row that holds `begin`.
  CellFinder(const TableRows& rows, u128 begin, u32 shift)
      : rows_(rows), first_row_(rows.row_of(begin)), shift_(shift) {}

  std::size_t cell_of(u128 smallest) {
    if (!latest_.contains(smallest + shift_)) {
      const u128 row = rows_.row_of(smallest + shift_);
      latest_ = rows_.integers_of(row);
      latest_cell_ = static_cast<std::size_t>(row - first_row_);
    }
    return latest_cell_;
  }

 private:
  TableRows rows_;
  u128 first_row_ = 0;
  u32 shift_ = 0;
  Interval latest_;
  std::size_t latest_cell_ = 0;
};

/// One thread's counts. They join the total when the thread has finished.
class TupletCounter : public TupletReceiver {
 public:
  TupletCounter(const CellFinder& finder, TupletCounts& total, std::mutex& lock)
      : finder_(finder), total_(total), lock_(lock), cells_(total.cells.size() * sizeof(u64)) {}

  void take(std::span<const u128> tuplets) override {
    TupletTally tally{.count = tuplets.size()};
    for (const u128 smallest : tuplets) tally.checksum += tuplet_checksum(smallest);
    tally_ += tally;
    if (total_.cells.empty()) return;
    for (const u128 smallest : tuplets) ++cells_.at<u64>()[finder_.cell_of(smallest)];
  }

  void finish() override {
    const std::lock_guard guard(lock_);
    total_.tally += tally_;
    for (std::size_t i = 0; i < total_.cells.size(); ++i) total_.cells[i] += cells_.at<u64>()[i];
  }

 private:
  CellFinder finder_;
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
                                                            const std::optional<TableRows>& rows,
                                                            Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return std::nullopt;
  const auto cells = static_cast<std::size_t>(rows ? rows->rows_in(interval) : 0);
  const u64 cell_bytes = Buffer::footprint(cells * sizeof(u64));
  const TupletSearch search = state_->search(patterns.size() * cell_bytes, cell_bytes);

  std::vector<TupletCounts> results(patterns.size());
  std::mutex lock;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    results[i].cells.resize(cells);
    const u32 shift = by == CountBy::kLargest ? patterns[i].span() : 0;
    const CellFinder finder = rows ? CellFinder(*rows, interval.begin, shift) : CellFinder();
    search.find(patterns[i], patterns[i].smallest_members(interval, by),
                ProgressShare{progress}.part(i, i + 1, patterns.size()),
                [&] { return std::make_unique<TupletCounter>(finder, results[i], lock); });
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
