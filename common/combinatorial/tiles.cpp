#include "common/combinatorial/tiles.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr u64 kCells = kSegmentSpan / 2 + 2 * kWordSpan;
constexpr u64 kCountsBytes = round_up<u64>(kCells * sizeof(u16), 64);
constexpr u64 kTablesBytes = kCountsBytes + 2 * kOddWords * sizeof(u32);
static_assert(kCells < kCellBias);

constexpr double kMostDistance = 0x1p25;

/// n/q0 − low, for n + 1/2.
double distance(u128 n, u64 origin, u64 low) {
  const auto rest = static_cast<i128>(n - u128{origin} * low);
  // Converting 128 bits is a slow call, which most values do not need.
  return ((rest == static_cast<i64>(rest) ? real(static_cast<i64>(rest)) : real(rest)) + 0.5) / real(origin);
}

}  // namespace

u64 Tiles::footprint() { return Buffer::footprint(kTablesBytes); }

void Tiles::start(const Bitmap& primes, Range points, const u32* entries) {
  primes_ = primes;
  points_ = points;
  entries_ = entries;
  const u64 word = (points.begin - primes.low) / kWordSpan;
  low_ = primes.low + word * kWordSpan;
  skipped_ = primes.before[word];
  for (Demand& demand : demands_) demand = {false, 0, demand.leaves};
}

i64 Tiles::look_up(const Run& run) const {
  return kernels_.look_up(run, primes_, precision_for(run.last_m, sizes_)).members;
}

void Tiles::add(const Run& run, i64 weight) {
  if (!kernels_.uses_tiles) {
    sum_ += i128{weight} * look_up(run);
    return;
  }
  const auto first = static_cast<u32>(run.entries - entries_);
  const auto end = static_cast<u32>(first + run.count);
  if (!runs_.empty()) {
    const TileRun& last = runs_.back();
    const i64 shared = i64{std::min(end, last.end)} - std::max(first, last.first);
    if (runs_.size() == kMostTileRuns || 2 * shared < static_cast<i64>(run.count)) flush();
  }
  double start = waiting_.empty() ? kMostDistance : distance(run.n, waiting_.front().run.least_m, low_);
  if (std::abs(start) >= kMostDistance) {
    flush();
    start = distance(run.n, run.least_m, low_);
  }
  waiting_.push_back({run, weight});
  const double n = run.n < kBeyond ? real(static_cast<i64>(run.n)) + 0.5 : real(run.n);
  runs_.push_back(
      {.half_n = n / 2, .start = (start + 1) / 2 + (kCellBias + 0x1p-24), .first = first, .end = end});
}

/// Gives the tile a table, if the segment has enough leaves to repay making it.
bool Tiles::prepare(Tile& tile, bool close, u64 leaves) {
  Demand& demand = demands_[close ? 0 : 1];
  demand.leaves += leaves;
  // Fresh memory costs several times as much as filling it.
  const u64 least = sizes_.least_tiled_leaves * (tables_.at() == nullptr ? 5 : 1);
  if (std::max(demand.leaves, demand.earlier_leaves) < least) return false;
  if (tables_.at() == nullptr) tables_ = Buffer(kTablesBytes);
  if (!demand.is_met) {
    const u8* const bitmap = primes_.bytes() + (low_ - primes_.low) / kByteSpan;
    const u64 bytes = divide_up<u64>(points_.end - low_, kWordSpan) * sizeof(u32);
    if (close) kernels_.spread_counts(bitmap, bytes, tables_.at<u16>());
    if (!close) kernels_.spread_bits(bitmap, bytes, tables_.at<u32>(kCountsBytes));
    demand.is_met = true;
  }
  tile.counts = close ? tables_.at<u16>() : nullptr;
  tile.words = tables_.at<u32>(kCountsBytes);
  return true;
}

void Tiles::flush() {
  if (runs_.empty()) return;
  u32 first = UINT32_MAX;
  u32 end = 0;
  u64 leaves = 0;
  for (const TileRun& run : runs_) {
    first = std::min(first, run.first);
    end = std::max(end, run.end);
    leaves += run.end - run.first;
  }
  const Run& middle = waiting_[waiting_.size() / 2].run;
  const double q = real(middle.least_m + middle.last_m) / 2;
  const double spacing = 2 * runs_[runs_.size() / 2].half_n / (q * q) *
                         real(middle.last_m - middle.least_m + 1) / real(middle.count);
  // From one run to the next a tile's points move on, to lines of the table that must be fetched.
  const double drift = spacing * (real(end - first) - real(leaves) / real(runs_.size())) / real(runs_.size());
  const bool close = spacing <= kMostCountedSpacing &&
                     spacing * (drift + spacing * 64 / real(runs_.size())) <= kMostCountedDrift;

  Tile tile{.entries = entries_, .origin = waiting_.front().run.least_m};
  const bool tiled = leaves >= kLeastTileSharing * (end - first) && prepare(tile, close, leaves);
  if (tiled) {
    // Each q takes a slope, a cell, and its share of the table.
    const double bytes = 2 * sizeof(double) + (close ? spacing : std::min(spacing / 8, 64.0));
    const u32 width = std::clamp(static_cast<u32>(kTileBytes / bytes) / 16 * 16, 16U, kMostTileWidth);
    for (tile.first = first; tile.first < end; tile.first = tile.end) {
      tile.end = std::min(end, tile.first + width);
      kernels_.sum_tile(tile, runs_);
    }
  }
  for (std::size_t i = 0; i < runs_.size(); ++i) {
    const auto& [run, weight] = waiting_[i];
    const bool is_sure = tiled && !runs_[i].is_doubtful;
    sum_ +=
        i128{weight} * (is_sure ? runs_[i].members + static_cast<i64>(run.count * skipped_) : look_up(run));
  }
  waiting_.clear();
  runs_.clear();
}

i128 Tiles::take() {
  flush();
  const i128 sum = sum_;
  sum_ = 0;
  return sum;
}

}  // namespace primeherd::combinatorial
