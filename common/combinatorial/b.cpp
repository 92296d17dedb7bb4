// B is the sum of π(x/p) over the primes with y < p <= √x. While the points are close they are gone through
// in order, and b_planes.cpp takes the rest.

#include "common/combinatorial/b_planes.hpp"
#include "common/combinatorial/b_runs.hpp"

namespace primeherd::combinatorial {
namespace {

/// A chunk is summed as if no prime came before it.
struct ChunkSum {
  i128 sum = 0;
  u64 points = 0;
  u64 primes = 0;
};

ChunkSum sum_chunk(PointRuns& runs, Range chunk, const Sizes& sizes) {
  const Kernels& kernels = active_kernels();
  ChunkSum result;
  runs.start(chunk);
  while (const PrimeSegment* segment = runs.next()) {
    runs.for_each_run(*segment, [&](const Run& run) {
      const RunSum found = kernels.look_up(run, segment->bitmap, precision_for(run.last_m, sizes));
      result.sum += found.members + i128{result.primes} * run.count;
      result.points += run.count;
    });
    result.primes += segment->count;
  }
  return result;
}

}  // namespace

Sums sum_b(Workspace& workspace, const std::vector<Range>& slices) {
  const Range window = whole_of(slices);
  Sums sums{0, std::vector<i128>(slices.size())};
  sums.state_at_begin = sums.state_at_end = workspace.pi_before(window.begin);
  workspace.enter(Phase::kLeaves);
  const Range sparse = points_for_planes(workspace, window);
  const Range dense{window.begin, sparse.begin};
  const std::vector<Chunk> chunks = workspace.chunks(slices, dense, isqrt(dense.end));
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return
            [&, runs = std::make_unique<PointRuns>(workspace.parameters(), workspace.sizes(), dense, ticker)](
                u64 i) { return sum_chunk(*runs, chunks[i].range, workspace.sizes()); };
      },
      [&](u64 i, const ChunkSum& chunk) {
        sums.slices[chunks[i].slice] += chunk.sum + i128{sums.state_at_end} * chunk.points;
        sums.state_at_end += chunk.primes;
      });
  if (!sparse.empty()) add_b_from_planes(workspace, slices, sparse, sums);
  return sums;
}

}  // namespace primeherd::combinatorial
