// Φ0 is the sum of μ(m)·φ(x/m, k) over the k-rough m up to z.

#include "common/combinatorial/rough_sieve.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

i128 sum_over(const RoughPiece& piece, u128 x, const SmallPrimes& primes, Ticker& ticker) {
  i128 sum = 0;
  for (Range members = piece.range; !members.empty();) {
    const Run run = piece.run(x, members);
    for (std::size_t i = 0; i < run.count; ++i) {
      const u32 entry = run.entries[i];
      const u64 m = run.least_m + ((entry - static_cast<u32>(run.least_m)) & run.m_mask);
      const i128 flip = (entry & run.minus_bit) != 0 ? 0 : -1;  // a branch on μ would be mispredicted
      sum += (static_cast<i128>(primes.wide_phi(divide(x, m))) ^ flip) - flip;
    }
    ticker.add(seconds::kOrdinaryLeaf * real(run.count));
    members.begin = run.last_m + 1;
  }
  return sum;
}

}  // namespace

Sums sum_phi0(Workspace& workspace, const std::vector<Range>& slices) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& primes = workspace.small_primes();
  const Range window = whole_of(slices);
  const u64 span = std::min(
      window.width(), RoughSieve::span_near(window.end, workspace.block_bytes() / workspace.team().threads,
                                            workspace.sizes()));
  const std::vector<Chunk> chunks = workspace.chunks(slices, window, isqrt(window.end));
  Sums sums{0, std::vector<i128>(slices.size())};
  workspace.enter(Phase::kLeaves);
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, sieve = RoughSieve(parameters, primes, workspace.sizes(), span, ticker)](u64 i) mutable {
          i128 sum = 0;
          for (Range rest = chunks[i].range; !rest.empty(); rest.begin += span) {
            const RoughPiece piece = sieve(rest & Range{0, rest.begin + span}, {parameters.k, parameters.k});
            sum += sum_over(piece, parameters.x, primes, ticker);
          }
          return sum;
        };
      },
      [&](u64 i, i128 sum) { sums.slices[chunks[i].slice] += sum; });
  return sums;
}

}  // namespace primeherd::combinatorial
