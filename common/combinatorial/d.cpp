// D is the sum of −μ(m)·φ(u, b − 1) over the leaves (b, m) whose point u = x/(p·m) is at least p², where p is
// the b-th prime. A task's window is cut into stages. Each stage factors the m that its leaves need, and
// sieves its points in one pass for each block of those that fits the memory.

#include "common/combinatorial/d_chunk.hpp"
#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/stages.hpp"

namespace primeherd::combinatorial {
namespace {

/// Of φ(point − 1, b − 1), for every b that the tasks on both sides of the point need.
u64 digest(const Workspace& workspace, u64 point, const std::vector<u64>& phi) {
  u64 digest = 0;
  for (u32 b = workspace.parameters().k + 1, last = last_leader(workspace, point, 0); b <= last; ++b) {
    // Each step is one-to-one, so a single wrong value always shows.
    digest = (std::rotl(digest, 23) ^ phi[b]) * 0x9E3779B97F4A7C15;
  }
  return digest;
}

/// Adds to the slices the leaves whose points are in the stage and whose m are in the block. `phi` holds
/// φ(·, b − 1) just below the stage, and is returned as the sieve leaves it: for the b with leaves from
/// `least_m` on, it is then that at the stage's end.
std::vector<u64> make_pass(const Workspace& workspace, const std::vector<Range>& slices, Range stage,
                           const RoughBlock& block, u64 least_m, std::vector<u64> phi, Sums& sums) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  const Range points = stage & Range{0, bound(parameters.x / small[parameters.k + 1], least_m) + 1};
  const std::vector<Chunk> chunks =
      workspace.chunks(slices, points, small[last_leader(workspace, stage.begin, least_m)]);
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, summer = std::make_unique<HardSummer>(workspace, block, least_m, ticker)](u64 i) {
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

  RoughBlock block(parameters, small, workspace.sizes(), workspace.block_bytes(), workspace.team());
  for (Range rest = window; !rest.empty();) {
    const Range stage{rest.begin, plan_stage(parameters, rest, block.capacity_bytes()).end};
    block.start(stage, last_leader(workspace, stage.begin, 0));
    std::vector<u64> phi_at_end;
    do {
      workspace.enter(Phase::kTables);
      block.fill();
      workspace.enter(Phase::kLeaves);
      // Only the first pass needs to strike every prime in the whole stage, for the state at its end.
      if (phi_at_end.empty()) {
        phi_at_end = make_pass(workspace, slices, stage, block, 0, phi, sums);
      } else {
        make_pass(workspace, slices, stage, block, block.range().begin, phi, sums);
      }
    } while (!block.done());
    phi = std::move(phi_at_end);
    rest.begin = stage.end;
  }
  sums.state_at_end = digest(workspace, window.end, phi);
  return sums;
}

}  // namespace primeherd::combinatorial
