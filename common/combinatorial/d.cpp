// D is the sum of −μ(m)·φ(u, b − 1) over the leaves (b, m) whose point u = x/(p·m) is at least p², where p is
// the b-th prime.

#include <utility>

#include "common/combinatorial/d_chunk.hpp"
#include "common/combinatorial/phi.hpp"

namespace primeherd::combinatorial {
namespace {

/// Of φ(point − 1, b − 1), for every b that the tasks on both sides of the point need.
u64 digest(const Workspace& workspace, u64 point, const std::vector<u64>& phi) {
  u64 digest = 0;
  for (u32 b = workspace.parameters().k + 1, last = last_leader(workspace, point, 0); b <= last; ++b) {
    digest = stir(digest, phi[b]);
  }
  return digest;
}

/// Adds the leaves of a pass to the slices. `phi` holds φ(·, b − 1) just below its stage, and is returned as
/// the sieve leaves it.
std::vector<u64> make_pass(const Workspace& workspace, const std::vector<Range>& slices, const HardPass& pass,
                           std::vector<u64> phi, Sums& sums) {
  const std::vector<Chunk> chunks = workspace.chunks(slices, pass.points, pass.last_prime);
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, summer = std::make_unique<HardSummer>(workspace, pass, ticker)](u64 i) {
          return (*summer)(chunks[i].range);
        };
      },
      [&](u64 i, const HardSum& chunk) {
        i128 sum = chunk.sum;
        for (std::size_t b = 0; b < chunk.weights.size(); ++b) {
          sum += i128{chunk.weights[b]} * phi[b];
          phi[b] += chunk.survivors[b];
        }
        sums.slices[chunks[i].slice] += sum;
      });
  return phi;
}

}  // namespace

Sums sum_d(Workspace& workspace, const std::vector<Range>& slices) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  const Range window = whole_of(slices);
  const u32 last = last_leader(workspace, window.begin, 0);
  Sums sums{0, std::vector<i128>(slices.size())};
  if (last <= parameters.k) return sums;
  const u64 before = window.begin == 0 || workspace.probe().skips_start ? 0 : window.begin - 1;
  std::vector<u64> phi = phi_for_each_prime(before, last, small, parameters.k, workspace.team());
  sums.state_at_begin = digest(workspace, window.begin, phi);

  std::vector<u64> phi_before_stage;
  for_each_pass(workspace, window, [&](const HardPass& pass) {
    if (pass.is_first) phi_before_stage = std::exchange(phi, {});
    std::vector<u64> passed = make_pass(workspace, slices, pass, phi_before_stage, sums);
    if (pass.is_first) phi = std::move(passed);
  });
  sums.state_at_end = digest(workspace, window.end, phi);
  return sums;
}

}  // namespace primeherd::combinatorial
