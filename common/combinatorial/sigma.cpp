// Σ has four closed forms, and three sums over the primes p with x* < p <= x^(1/3).

#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

/// Σ0 + Σ1 + Σ2 + Σ3, with a = π(y).
i128 closed_forms(Workspace& workspace, i128 a) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  const i128 b = workspace.pi(icbrt(x));
  const i128 c = workspace.pi(isqrt(x / y));
  const i128 d = workspace.pi(x_star);
  const i128 h = workspace.pi(isqrt(x));
  return (a - 1 + h * (h - 1) / 2 - a * (a - 1) / 2) + (a - b) * (a - b - 1) / 2 +
         a * (b - c - c * (c - 3) / 2 + d * (d - 3) / 2) +
         (b * (b - 1) * (2 * b - 1) / 6 - b - d * (d - 1) * (2 * d - 1) / 6 + d);
}

/// The first primes of a range, as many as have two points each in one call of `pi_at`. Removes them from it.
std::vector<u64> take_primes(Range& range, Team team) {
  const Range piece = range & Range{0, range.begin + kMaxPoints * 4};
  const PrimeTable table(piece, {1, team.meter});
  std::vector<u64> primes(std::min<std::size_t>(table.count_below(piece.end), kMaxPoints / 2));
  for (std::size_t i = 0; i < primes.size(); ++i) primes[i] = table[i];
  range.begin = primes.size() == kMaxPoints / 2 ? primes.back() + 1 : piece.end;
  return primes;
}

}  // namespace

Sums sum_sigma(Workspace& workspace, const std::vector<Range>& slices) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  Sums sums{0, std::vector<i128>(slices.size())};
  const i128 pi_y = workspace.pi(y);
  if (slices.front().begin == 0) sums.slices.front() = closed_forms(workspace, pi_y);

  const u64 middle = isqrt(x / y);
  std::size_t slice = 0;
  for (Range rest = whole_of(slices) & Range{x_star + 1, kBeyond}; !rest.empty();) {
    const std::vector<u64> primes = take_primes(rest, workspace.team());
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
