// Φ0 is the sum of μ(m)·φ(x/m, k) over the k-rough m up to z.

#include "common/combinatorial/ordinary_leaves.hpp"

namespace primeherd::combinatorial {

Sums sum_phi0(Workspace& workspace, const std::vector<Range>& slices) {
  const u128 x = workspace.parameters().x;
  const SmallPrimes& primes = workspace.small_primes();
  return {0, sum_over_rough<i128>(workspace, slices, [&](i128& sum, u64 m, bool is_negative) {
            const i128 flip = is_negative ? -1 : 0;  // a branch on μ would be mispredicted
            sum += (static_cast<i128>(primes.wide_phi(divide(x, m))) ^ flip) - flip;
          })};
}

}  // namespace primeherd::combinatorial
