#include "common/sieve/gaps/gap_table.hpp"

#include <algorithm>

namespace primeherd::sieve {

void GapTable::make_room(u32 size) {
  if (size < counts_.size()) return;
  counts_.resize(size + 1);
  first_starts_.resize(size + 1);
}

void GapTable::add(Gap gap, u64 count) {
  make_room(gap.size);
  if (counts_[gap.size] == 0 || gap.start < first_starts_[gap.size]) first_starts_[gap.size] = gap.start;
  counts_[gap.size] += count;
}

void GapTable::add(const GapTable& other) {
  for (const GapRow& row : other.rows()) add(row.first, static_cast<u64>(row.count));
}

u32 GapTable::add_later(const PrimeBatch& batch) {
  const std::span<const u32> offsets = batch.offsets;
  const u32 largest = active_kernels().largest_step(offsets);
  make_room(largest);
  u64* const counts = counts_.data();
#pragma GCC unroll 4
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    const u32 size = offsets[i] - offsets[i - 1];
    if (counts[size]++ == 0) [[unlikely]]
      first_starts_[size] = batch.base + offsets[i - 1];
  }
  return largest;
}

std::vector<GapRow> GapTable::rows() const {
  std::vector<GapRow> rows;
  for (u32 size = 0; size < counts_.size(); ++size) {
    if (counts_[size] != 0) rows.push_back({{first_starts_[size], size}, counts_[size]});
  }
  return rows;
}

}  // namespace primeherd::sieve
