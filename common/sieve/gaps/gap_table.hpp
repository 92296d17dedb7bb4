#pragma once

#include "common/sieve/gaps/gap_survey.hpp"
#include "common/sieve/ordered_primes.hpp"

namespace primeherd::sieve {

/// Counts gaps by size, and keeps the earliest of each. It grows to hold any size.
class GapTable {
 public:
  /// Gaps may come in any order.
  void add(Gap gap, u64 count = 1);
  void add(const GapTable& other);

  /// Adds the gaps between the primes of a batch, which must come after all that the table has, and returns
  /// the largest of their sizes.
  u32 add_later(const PrimeBatch& batch);

  [[nodiscard]] std::vector<GapRow> rows() const;

 private:
  void make_room(u32 size);

  /// Both are indexed by size. A start means something only if the count is not 0.
  std::vector<u64> counts_;
  std::vector<u128> first_starts_;
};

}  // namespace primeherd::sieve
