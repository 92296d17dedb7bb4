#include "common/sieve/counter.hpp"

#include <algorithm>
#include <mutex>
#include <stdexcept>

#include "common/sieve/kernels.hpp"

namespace primeherd::sieve {
namespace {

/// For each residue modulo 120 that is coprime to it, its place among the classes modulo `modulus`.
using ClassPlaces = std::array<u8, kClassModulus>;

const ClassPlaces& class_places(unsigned modulus) {
  static const auto tables = [] {
    std::array<ClassPlaces, kClassModulus / 6 + 1> all{};
    for (unsigned divisor = 6; divisor <= kClassModulus; divisor += 6) {
      if (kClassModulus % divisor != 0) continue;
      u8 place = 0;
      for (const unsigned residue : coprime_residues(divisor)) {
        for (unsigned n = residue; n < kClassModulus; n += divisor) all[divisor / 6][n] = place;
        ++place;
      }
    }
    return all;
  }();
  return tables.at(modulus / 6);
}

/// One thread's counts. They join the total when the thread has finished.
class PlaneCounter : public SegmentSink {
 public:
  PlaneCounter(Interval part, Interval whole, const std::optional<Grid>& grid, Counts& total,
               std::mutex& lock)
      : part_(part), grid_(grid), total_(total), lock_(lock), cells_(total.cells.size() * sizeof(u64)) {
    if (!grid) return;
    columns_ = grid->columns();
    first_table_row_ = grid->row_of(whole.begin);
  }

  void take(const Segment& first, const Segment& second) override {
    count_primes(first);
    count_primes(second);
    if (second.first_number != first.first_number + 2) return;
    const RowRange rows = first.rows_within(part_);
    const PhaseCounts twins = kernels_.count_survivors(first.words, second.words, rows);
    for (const u64 count : twins) tally_.twins += count;
    if (grid_) add_to_column(first, second, rows, ~u64{0}, columns_ - 1);
  }

  void finish() override {
    const std::lock_guard guard(lock_);
    total_.tally += tally_;
    for (std::size_t i = 0; i < total_.cells.size(); ++i) total_.cells[i] += cells_.at<u64>()[i];
  }

 private:
  void count_primes(const Segment& segment) {
    const RowRange rows = segment.rows_within(part_);
    const PhaseCounts primes = kernels_.count_survivors(segment.words, segment.words, rows);
    const auto first_class = static_cast<u32>(segment.first_number % kClassModulus);
    const auto class_of = [&](u32 phase) { return (first_class + phase * segment.modulus) % kClassModulus; };
    for (u32 phase = 0; phase < kPhases; ++phase) {
      tally_.classes[class_places(kClassModulus)[class_of(phase)]] += primes[phase];
    }
    if (!grid_) return;

    // Phases that fall in one column are counted together.
    u32 period = 1;
    while (period * segment.modulus % grid_->modulus != 0) period *= 2;
    const u64 every_period = ~u64{0} / ((u64{1} << period) - 1);
    for (u32 phase = 0; phase < period; ++phase) {
      add_to_column(segment, segment, rows, every_period << phase,
                    class_places(grid_->modulus)[class_of(phase)]);
    }
  }

  void add_to_column(const Segment& segment, const Segment& partner, RowRange rows, u64 mask,
                     std::size_t column) {
    if (rows.empty()) return;
    const u128 first = segment.number_at(rows.begin);
    const u128 table_row = grid_->row_of(first);
    // A step may be of any size, but beyond the width of any segment it makes no difference.
    constexpr u128 kLongStep = u128{1} << 62;
    const u128 left_in_row = grid_->step - (first - grid_->origin) % grid_->step;
    const CellWalk walk{
        .cell = cells_.at<u64>() + static_cast<std::size_t>(table_row - first_table_row_) * columns_ + column,
        .columns = columns_,
        .left_in_row = static_cast<u64>(std::min(left_in_row, kLongStep)),
        .step = static_cast<u64>(std::min(grid_->step, kLongStep)),
        .modulus = segment.modulus};
    kernels_.count_cells(segment.words, partner.words, rows, mask, walk);
  }

  const Kernels& kernels_ = active_kernels();
  Interval part_;
  const std::optional<Grid>& grid_;
  Counts& total_;
  std::mutex& lock_;
  Tally tally_;
  Buffer cells_;
  std::size_t columns_ = 0;
  u128 first_table_row_ = 0;
};

}  // namespace

Counts empty_counts(Interval interval, const std::optional<Grid>& grid) {
  Counts counts;
  if (grid) counts.cells.resize(static_cast<std::size_t>(grid->rows_in(interval)) * grid->columns());
  return counts;
}

PrimeCounter::PrimeCounter(Interval interval, const std::optional<Grid>& grid, Counts& counts)
    : grid_(grid), counts_(counts) {
  if (!grid) return;
  first_row_ = grid->row_of(interval.begin);
  columns_ = grid->columns();
}

void PrimeCounter::add(u128 prime, bool twin) {
  const auto residue = static_cast<std::size_t>(prime % kClassModulus);
  if (prime > 5) ++counts_.tally.classes[class_places(kClassModulus)[residue]];
  if (twin) ++counts_.tally.twins;
  if (!grid_) return;
  u64* row = &counts_.cells[static_cast<std::size_t>(grid_->row_of(prime) - first_row_) * columns_];
  if (prime > 5) ++row[class_places(grid_->modulus)[residue]];
  if (twin) ++row[columns_ - 1];
}

void derive_lambda(Interval interval, Tally& tally) {
  const std::optional<u128> lambda = implied_lambda(interval, tally);
  if (!lambda) throw std::logic_error("counted more primes than candidates in " + to_string(interval));
  tally.lambda = *lambda;
}

void count_planes(Engine& engine, const Plan& plan, Interval part, Interval whole,
                  const std::optional<Grid>& grid, Counts& counts, Meter& meter) {
  std::mutex lock;
  engine.run(plan, part, meter,
             [&] { return std::make_unique<PlaneCounter>(part, whole, grid, counts, lock); });
}

}  // namespace primeherd::sieve
