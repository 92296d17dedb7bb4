#include "common/tasks/work.hpp"

#include <algorithm>
#include <bit>

#include "common/sieve/cost.hpp"
#include "common/sieve/paper.hpp"

namespace primeherd {

std::optional<Counts> compute(const Work& work, Sieve& sieve, Progress& progress) {
  if (work.engine == Engine::paper) return paper_count(work.interval, progress);
  return sieve.count(work.interval, work.grid, progress);
}

Seconds cost_of(const Work& work, std::uint64_t memory_bytes) {
  if (work.interval.empty()) return Seconds{0};
  if (work.engine == Engine::paper) return Seconds{paper_seconds(work.interval)};
  // Filling, signing, storing and sending a cell; it decides the time of very dense tables.
  constexpr double kSecondsPerCell = 5e-8;
  const u128 cells = work.grid ? work.grid->rows_in(work.interval) * work.grid->columns() : 0;
  return Seconds{sieve_seconds(work.interval, memory_bytes) + static_cast<double>(cells) * kSecondsPerCell};
}

u128 furthest_end(u128 begin, const std::optional<Grid>& grid) {
  if (!grid) return begin + kMaxTaskWidth;
  const u128 rows = grid->row_of(begin) + kMaxTaskCells / grid->columns();
  return std::min(begin + kMaxTaskWidth, grid->origin + rows * grid->step);
}

Hash digest_of(const Counts& counts) {
  static_assert(std::endian::native == std::endian::little,
                "digests are stored, and must move between machines");
  static_assert(std::has_unique_object_representations_v<Tally>);
  Hasher hasher;
  hasher.add({reinterpret_cast<const char*>(&counts.tally), sizeof counts.tally});
  hasher.add(
      {reinterpret_cast<const char*>(counts.cells.data()), counts.cells.size() * sizeof counts.cells[0]});
  return hasher.hash();
}

}  // namespace primeherd
