#pragma once
// Where the leaves of A and C lie. The kernel sieves and lists just that much, and the cost model prices it.

#include "common/combinatorial/arithmetic.hpp"
#include "common/combinatorial/parameters.hpp"

namespace primeherd::combinatorial {

/// Ranges that hold, for the leaves of a task, every p, every point, and the largest prime factor of every m.
struct EasyLeaves {
  /// Those below y, of the p in a range; and the others, with their points in a range.
  static EasyLeaves low(const Parameters& parameters, Range leaders, Range points = {0, kBeyond});
  static EasyLeaves high(const Parameters& parameters, Range points);

  /// The largest m of the leaves whose largest factor is in a range, which is not empty.
  [[nodiscard]] u64 most_m(const Parameters& parameters, Range block) const;
  /// The points of those leaves.
  [[nodiscard]] Range points_of(const Parameters& parameters, Range block) const;

  Range leaders;
  Range points;
  Range factors;
};

}  // namespace primeherd::combinatorial
