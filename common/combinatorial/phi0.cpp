// Φ0 is the sum of μ(m)·φ(x/m, k) over the k-rough m up to z.

#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

i128 sum_over(Range members, u128 x, const RoughTable& table, const SmallPrimes& primes, Ticker& ticker) {
  i128 sum = 0;
  while (!members.empty()) {
    const Run run = table.run(x, members & Range{0, members.begin + kSegmentSpan});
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
  Sums sums{0, std::vector<i128>(slices.size())};
  workspace.for_each_block(whole_of(slices), [&](const Block& block) {
    std::vector<Range> parts = slices;
    for (Range& part : parts) part.begin = std::max(part.begin, block.range.begin);
    const std::vector<Chunk> chunks = workspace.chunks(parts, block.range.end);
    run_in_order(
        workspace.team(), chunks.size(),
        [&](Ticker& ticker) {
          return [&](u64 i) {
            return sum_over(chunks[i].range, workspace.parameters().x, block.rough, workspace.small_primes(),
                            ticker);
          };
        },
        [&](u64 i, i128 sum) { sums.slices[chunks[i].slice] += sum; });
  });
  return sums;
}

}  // namespace primeherd::combinatorial
