#pragma once
// The terms by class. F(n) is the sum of f(p) over the primes from 7 to n.

#include "common/combinatorial/classes/counter.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial::classes {

/// Each takes a workspace that has begun its term, and consecutive slices, and leaves the total to its
/// caller.
ClassSums sum_phi0(Workspace& workspace, const std::vector<Range>& slices);
ClassSums sum_sigma(Workspace& workspace, const std::vector<Range>& slices);
ClassSums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices);
ClassSums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices);
ClassSums sum_b(Workspace& workspace, const std::vector<Range>& slices);
ClassSums sum_d(Workspace& workspace, const std::vector<Range>& slices);

/// What a task of D holds beyond a plain one.
WorkingMemory more_memory_for_d(const Parameters& parameters);

/// F(n), and F at each of many points. Neither may be called while a block or threads hold memory.
Counts primes_up_to(Workspace& workspace, u64 n);
std::vector<Counts> primes_at(Workspace& workspace, const std::vector<u64>& points);

/// The points for one call of `primes_at`, whose values are far larger than a plain count's.
inline u64 points_at_once(const Sizes& sizes) { return std::max<u64>(8, sizes.points_at_once / 8); }

inline u64 digest_of(const Counts& counts, u64 digest = 0) {
  for (const i64 count : counts) digest = stir(digest, static_cast<u64>(count));
  return digest;
}

}  // namespace primeherd::combinatorial::classes
