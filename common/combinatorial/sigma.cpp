// Σ has four closed forms, and three sums over the primes p with x* < p <= x^(1/3).

#include "common/combinatorial/ordinary_leaves.hpp"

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

}  // namespace

Sums sum_sigma(Workspace& workspace, const std::vector<Range>& slices) {
  Sums sums{0, std::vector<i128>(slices.size())};
  const i128 pi_y = workspace.pi(workspace.parameters().y);
  if (slices.front().begin == 0) sums.slices.front() = closed_forms(workspace, pi_y);

  for_each_sigma_prime(
      workspace, slices, workspace.sizes().points_at_once / 4, [&](const std::vector<SigmaPrime>& primes) {
        std::vector<u64> points;
        points.reserve(2 * primes.size());
        for (const SigmaPrime& prime : primes) points.insert(points.end(), {prime.edge, prime.root});
        const std::vector<u64> counts = workspace.pi_at(points);
        for (std::size_t i = 0; i < primes.size(); ++i) {
          const i128 pi_edge = counts[2 * i];
          const i128 pi_root = counts[2 * i + 1];
          sums.slices[primes[i].slice] += (primes[i].is_lower ? pi_y : 1) * pi_edge - pi_root * pi_root;
        }
      });
  return sums;
}

}  // namespace primeherd::combinatorial
