#include "common/sieve/indexed_tier.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace primeherd::sieve {
namespace {

/// A place must fit 16 bits.
constexpr u32 kMaxBandRows = 1U << 16;

}  // namespace

bool IndexedTier::suits(const Plan& plan, u128 end) {
  return plan.limit > kIndexedFrom && PrimeTable::extent_for(plan).limit / plan.modulus < kMaxChunkRows &&
         end / plan.modulus < kMaxIndexedRow;
}

std::vector<IndexedTier::Band> IndexedTier::cut_bands(const Plan& plan) {
  std::vector<Band> bands;
  const auto end = static_cast<u32>(plan.limit / plan.modulus + 1);
  std::size_t first_bin = 0;
  for (u32 row = (kIndexedFrom - 2) / plan.modulus; row < end;) {
    const u32 rows = std::min(std::clamp(row / kBandNarrowness, kLeastBandRows, kMaxBandRows), end - row);
    const u64 wanted_bins = u64{row} * plan.modulus * kBinsPerWindow / plan.chunk_rows;
    const auto bins = static_cast<u32>(std::clamp<u64>(wanted_bins, 1, divide_up(rows, kLeastBinRows)));
    bands.push_back({{row, row + rows}, bins, first_bin});
    first_bin += std::size_t{bins + 1} * plane_count(plan.modulus);
    row += rows;
  }
  return bands;
}

double IndexedTier::band_count(const Plan& plan) {
  const double first = static_cast<double>(kIndexedFrom) / plan.modulus;
  const double last = static_cast<double>(plan.limit) / plan.modulus;
  // Bands have the least size up to one row, grow up to another, and have the greatest size from there.
  const double growing_from = std::min(std::max<double>(first, kLeastBandRows * kBandNarrowness), last);
  const double growing_to = std::min(std::max<double>(first, kMaxBandRows * kBandNarrowness), last);
  return 1 + (growing_from - first) / kLeastBandRows +
         std::log(growing_to / growing_from) / std::log(1 + 1.0 / kBandNarrowness) +
         (last - growing_to) / kMaxBandRows;
}

u64 IndexedTier::shared_footprint(const Plan& plan) {
  const u64 classes = plane_count(plan.modulus);
  const auto bands = static_cast<u64>(band_count(plan)) + 4;
  const u64 bins = plan.limit / plan.modulus / kLeastBinRows + 2 * bands;
  return Buffer::footprint((most_primes_up_to(plan.limit) + kMaxLanes) * sizeof(u16)) +
         Buffer::footprint(classes * bins * sizeof(u16)) + bands * (classes * sizeof(u64) + 2 * sizeof(Band));
}

u64 IndexedTier::thread_footprint(const Plan& plan) {
  return kMaxBandRows * sizeof(u32) + 2 * plane_count(plan.modulus) * sizeof(Candidates);
}

IndexedTier::IndexedTier(const Plan& plan, const PrimeTable& table, Meter& meter)
    : plan_(plan), table_(table), meter_(meter), wheel_(Wheel::of(plan.modulus)), bands_(cut_bands(plan)) {
  const std::size_t classes = wheel_.residues.size();
  block_starts_.reserve(bands_.size() * classes + 1);
  block_starts_.push_back(0);
  for (const Band& band : bands_) {
    meter.check();
    for (std::size_t prime_class = 0; prime_class < classes; ++prime_class) {
      const PrimeRun run = run_of(band, prime_class);
      const PhaseCounts counts = kernels_.count_survivors(run.words, run.words, run.rows);
      block_starts_.push_back(std::accumulate(counts.begin(), counts.end(), block_starts_.back()));
    }
  }
  places_ = Buffer((block_starts_.back() + kMaxLanes) * sizeof(u16));
  bin_starts_ = Buffer((bands_.back().first_bin + (bands_.back().bins + 1) * classes) * sizeof(u16));
}

PrimeRun IndexedTier::run_of(const Band& band, std::size_t prime_class) const {
  PrimeRun run = large_primes_in(table_.plane(prime_class), plan_);
  run.rows = {std::max(run.rows.begin, band.rows.begin), std::min(run.rows.end, band.rows.end)};
  return run;
}

void IndexedTier::sort(u128 first_row) {
  first_row_ = first_row;
  run_team(plan_.threads, block_starts_.size() - 1, meter_, [&](WorkQueue& blocks, Ticker& ticker) {
    std::vector<u32> keys(kMaxBandRows);  // under half of the rows are primes, which leaves room for padding
    while (const std::optional<u64> block = blocks.take()) {
      sort_block(*block, keys.data());
      ticker.add(static_cast<double>(block_starts_[*block + 1] - block_starts_[*block]) *
                 plan_.rates.per_large_prime);
    }
  });
}

void IndexedTier::sort_block(std::size_t block, u32* keys) {
  const Band& band = bands_[block / wheel_.residues.size()];
  const std::size_t prime_class = block % wheel_.residues.size();
  const std::span<const u32> found(
      keys, kernels_.find_phase_keys(run_of(band, prime_class), wheel_.modulus, first_row_, band.rows.begin,
                                     band.bins, keys));

  std::array<u32, kMaxBandRows / kLeastBinRows> cursors;
  std::fill_n(cursors.begin(), band.bins, 0);
  for (const u32 key : found) ++cursors[key >> 16];
  std::exclusive_scan(cursors.begin(), cursors.begin() + band.bins, cursors.begin(), 0U);

  u16* const starts = bin_starts_.at<u16>() + band.first_bin + prime_class * (band.bins + 1);
  for (u32 bin = 0; bin < band.bins; ++bin) starts[bin] = static_cast<u16>(cursors[bin]);
  starts[band.bins] = static_cast<u16>(found.size());
  u16* const places = places_.at<u16>() + block_starts_[block];
  for (const u32 key : found) places[cursors[key >> 16]++] = static_cast<u16>(key);
}

void IndexedTier::find_candidates(std::size_t band_index, u32 residue, u32 rows,
                                  std::vector<Candidates>& found) const {
  const Band& band = bands_[band_index];
  const std::size_t classes = wheel_.residues.size();
  const u64 band_base = u64{band.rows.begin} * wheel_.modulus;
  // The window may only err on the wide side: by the rows that the residue takes, and by rounding.
  constexpr double kMargin = 1e-6;
  const double window_rows = rows + 1.0 + static_cast<double>(residue) / wheel_.modulus;
  const double window_bins = window_rows / static_cast<double>(band_base) * band.bins + kMargin;
  const double bins_per_cofactor = static_cast<double>(band.bins) / wheel_.modulus;

  found.clear();
  for (std::size_t prime_class = 0; prime_class < classes; ++prime_class) {
    const u32 class_residue = wheel_.residues[prime_class];
    const u32 cofactor = wheel_.cofactor(class_residue, residue);
    const u16* const starts = bin_starts_.at<u16>() + band.first_bin + prime_class * (band.bins + 1);
    const u16* const places = places_.at<u16>() + block_starts_[band_index * classes + prime_class];
    const auto add_bins = [&](u32 begin, u32 end) {
      found.push_back({places + starts[begin], static_cast<u32>(starts[end] - starts[begin]), cofactor,
                       band_base + class_residue});
    };

    const double top = cofactor * bins_per_cofactor;
    const double bottom = top - window_bins;
    const u32 end = static_cast<u32>(top + kMargin) + 1;
    if (bottom >= 0) {
      add_bins(static_cast<u32>(bottom), end);
    } else if (bottom + band.bins <= end) {
      add_bins(0, band.bins);
    } else {
      add_bins(0, end);
      add_bins(static_cast<u32>(bottom + band.bins), band.bins);
    }
  }
}

void IndexedTier::strike(u32 residue, u32 rows, u8* bitmap, Ticker& ticker) const {
  std::vector<Candidates> candidates;
  candidates.reserve(2 * wheel_.residues.size());
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    find_candidates(band, residue, rows, candidates);
    const u64 hits =
        kernels_.strike_candidates({bitmap, wheel_.modulus, residue, first_row_, rows}, candidates);
    ticker.add(static_cast<double>(hits) * plan_.rates.per_large_hit);
  }
}

}  // namespace primeherd::sieve
