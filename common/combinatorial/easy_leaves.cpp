#include "common/combinatorial/easy_leaves.hpp"

namespace primeherd::combinatorial {

EasyLeaves EasyLeaves::low(const Parameters& parameters, Range leaders, Range points) {
  const auto& [x, y, z, x_star, k] = parameters;
  // A leaf below y has x/(p·z) < y. One of C also has x/(p·z) < p².
  leaders = leaders & Range{std::max({u64{7}, bound(x / z, y), std::min(x_star, icbrt(x / z))}), kBeyond};
  if (leaders.empty()) return {};

  // With n = x/p, a prime is looked up only if it is above p and at most √n + 2, since the reflection takes
  // the larger ones. A product q·r is at most z, and needs p² < z.
  const u128 most_n = x / leaders.begin;
  const u128 least_n = x / (leaders.end - 1);
  const bool has_products = leaders.begin <= isqrt(z);
  const u64 least_point =
      std::min(std::max<u64>(isqrt(least_n), 3) - 3, has_products ? bound(x / isqrt(z), z) : kBeyond);
  points = points & Range{std::max<u64>(least_point, 6), std::min(y, bound(most_n, leaders.begin) + 1)};
  if (points.empty()) return {leaders};
  const u64 below_factors = std::max(leaders.begin, has_products ? 0 : bound(least_n, points.end));
  return {leaders, points,
          Range::after(below_factors, std::min({y, isqrt(most_n) + 2, bound(most_n, points.begin)}))};
}

EasyLeaves EasyLeaves::high(const Parameters& parameters, Range points) {
  const auto& [x, y, z, x_star, k] = parameters;
  // A leaf has p > x* or p² > u, and p < m <= z.
  const u64 least_p = std::max(std::min(x_star, isqrt(points.begin)), bound(x / points.end, z));
  return {{least_p, std::min(icbrt(x), isqrt(x / points.begin)) + 1},
          points,
          Range::after(least_p, std::min(y, bound(x / points.begin, least_p)))};
}

/// An m that is not a prime is q·r with p < q < r, and at most z.
u64 EasyLeaves::most_m(const Parameters& parameters, Range block) const {
  return u128{block.begin} * leaders.begin < parameters.z && leaders.begin <= isqrt(parameters.z)
             ? parameters.z
             : block.end - 1;
}

Range EasyLeaves::points_of(const Parameters& parameters, Range block) const {
  return points & Range{bound(parameters.x / (leaders.end - 1), most_m(parameters, block)),
                        bound(parameters.x / leaders.begin, block.begin) + 1};
}

}  // namespace primeherd::combinatorial
