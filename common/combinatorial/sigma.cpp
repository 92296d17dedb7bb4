// Σ has four closed forms, and three sums over the primes p with x* < p <= x^(1/3).

#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

/// Σ0 + Σ1 + Σ2 + Σ3, in the letters of docs/counting.md.
i128 closed_forms(Workspace& workspace, i128 a) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  const std::vector<u64> counts = workspace.pi_at({isqrt(x / y), x_star, icbrt(x), isqrt(x)});
  const i128 c = counts[0];
  const i128 d = counts[1];
  const i128 e = counts[2];
  const i128 h = counts[3];
  const i128 sigma0 = a - 1 + h * (h - 1) / 2 - a * (a - 1) / 2;
  const i128 sigma1 = (a - e) * (a - e - 1) / 2;
  const i128 sigma2 = a * (e - c - c * (c - 3) / 2 + d * (d - 3) / 2);
  const i128 sigma3 = e * (e - 1) * (2 * e - 1) / 6 - e - d * (d - 1) * (2 * d - 1) / 6 + d;
  return sigma0 + sigma1 + sigma2 + sigma3;
}

/// The first primes of a range, as many as have two points each in one call of `pi_at`. Removes them from it.
std::vector<u64> take_primes(Range& range, u64 most_points, Team team) {
  const Range piece = range & Range{0, range.begin + most_points * 4};
  const PrimeTable table(piece, {1, team.meter});
  std::vector<u64> primes(std::min<std::size_t>(table.count_below(piece.end), most_points / 2));
  for (std::size_t i = 0; i < primes.size(); ++i) primes[i] = table[i];
  range.begin = primes.size() == most_points / 2 ? primes.back() + 1 : piece.end;
  return primes;
}

}  // namespace

Sums sum_sigma(Workspace& workspace, const std::vector<Range>& slices) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  Sums sums{0, std::vector<i128>(slices.size())};
  const i128 pi_y = workspace.pi(y);
  if (slices.front().begin == 0) sums.slices.front() = closed_forms(workspace, pi_y);

  workspace.enter(Phase::kLeaves);
  const u64 middle = isqrt(x / y);
  std::size_t slice = 0;
  for (Range rest = whole_of(slices) & Range{x_star + 1, kBeyond}; !rest.empty();) {
    const std::vector<u64> primes = take_primes(rest, workspace.sizes().points_at_once, workspace.team());
    std::vector<u64> points;
    points.reserve(2 * primes.size());
    for (const u64 p : primes) {
      const u128 n = divide(x, p);
      points.push_back(bound(n, p <= middle ? y : p));
      points.push_back(isqrt(n));
    }
    const std::vector<u64> counts = workspace.pi_at(points);
    for (std::size_t i = 0; i < primes.size(); ++i) {
      while (primes[i] >= slices[slice].end) ++slice;
      const i128 root_count = counts[2 * i + 1];
      sums.slices[slice] += (primes[i] <= middle ? pi_y : 1) * counts[2 * i] - root_count * root_count;
    }
  }
  return sums;
}

}  // namespace primeherd::combinatorial
