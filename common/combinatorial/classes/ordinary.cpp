// The two small terms.

#include "common/combinatorial/classes/tables.hpp"
#include "common/combinatorial/classes/terms.hpp"
#include "common/combinatorial/ordinary_leaves.hpp"

namespace primeherd::combinatorial::classes {
namespace {

/// A part of Φ0, in which what every class has alike is kept apart.
struct OrdinarySum {
  i128 periods = 0;
  Totals rest;

  void operator+=(const OrdinarySum& other) {
    periods += other.periods;
    rest += other.rest;
  }
};

/// The sum of f(p·q) over the pairs p < q of some primes: half of (Σ f(p))² − Σ f(p²).
Totals pairs_of(const Counts& primes) {
  Totals pairs = primes * primes;
  for (Class of = 0; of < kClassCount; ++of) pairs[kTimes[of][of]] -= primes[of];
  for (i128& count : pairs) count /= 2;
  return pairs;
}

/// F(y) − f(1) + F(y)·(F(√x) − F(y)), the pairs of primes between y and √x, and those between x* and y.
Totals closed_forms(Workspace& workspace, const Counts& at_y) {
  const std::vector<Counts> at =
      primes_at(workspace, {workspace.parameters().x_star, isqrt(workspace.parameters().x)});
  const Counts above_y = at[1] - at_y;
  Totals sum = at_y * above_y + pairs_of(above_y) + pairs_of(at_y - at[0]);
  return sum += at_y - Counts::unit(0);
}

}  // namespace

/// The sum of μ(m)·f(m)·φ(x/m, k) over the k-rough m.
ClassSums sum_phi0(Workspace& workspace, const std::vector<Range>& slices) {
  const u128 x = workspace.parameters().x;
  const FirstPhi phi(workspace.small_primes(), workspace.parameters().k);
  const auto add = [&](OrdinarySum& sum, u64 m, bool is_negative) {
    const FirstPhi::Value value = phi(divide(x, m));
    const i64 sign = is_negative ? -1 : 1;
    sum.periods += sign * static_cast<i128>(value.periods);
    sum.rest.add_times(sign, class_of(m), value.rest);
  };
  ClassSums sums;
  for (OrdinarySum& slice : sum_over_rough<OrdinarySum>(workspace, slices, add)) {
    for (i128& count : slice.rest) count += slice.periods * phi.per_period();
    sums.slices.push_back(slice.rest);
  }
  return sums;
}

/// The closed forms, and for each p: f(p)·(F(p)·F(p − 1) − F(√(x/p))² + e), where e is
/// F(y)·(F(x/(p·y)) − F(p − 1)) up to p = √(x/y), and f(p)·F(x/p²) beyond.
ClassSums sum_sigma(Workspace& workspace, const std::vector<Range>& slices) {
  ClassSums sums{{}, std::vector<Totals>(slices.size())};
  const Counts at_y = primes_up_to(workspace, workspace.parameters().y);
  if (slices.front().begin == 0) sums.slices.front() = closed_forms(workspace, at_y);

  for_each_sigma_prime(
      workspace, slices, points_at_once(workspace.sizes()) / 3, [&](const std::vector<SigmaPrime>& primes) {
        std::vector<u64> points;
        for (const SigmaPrime& prime : primes)
          points.insert(points.end(), {prime.p - 1, prime.edge, prime.root});
        const std::vector<Counts> at = primes_at(workspace, points);
        for (std::size_t i = 0; i < primes.size(); ++i) {
          const Class of = class_of(primes[i].p);
          const Counts& below_p = at[3 * i];
          const Counts& at_edge = at[3 * i + 1];
          const Counts& at_root = at[3 * i + 2];
          const Totals edge = primes[i].is_lower ? at_y * (at_edge - below_p) : Counts::unit(of) * at_edge;
          sums.slices[primes[i].slice].add_times(
              1, of, (below_p + Counts::unit(of)) * below_p - at_root * at_root + edge);
        }
      });
  return sums;
}

}  // namespace primeherd::combinatorial::classes
