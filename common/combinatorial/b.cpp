// B is the sum of π(x/p) over the primes with y < p <= √x. While the points are close, one sieve goes up
// through them in order, and a second lists the primes, which go down. b_planes.cpp takes the rest.

#include "common/combinatorial/b_planes.hpp"

namespace primeherd::combinatorial {
namespace {

/// A chunk is summed as if no prime came before it.
struct ChunkSum {
  i128 sum = 0;
  u64 points = 0;
  u64 primes = 0;
};

class ChunkSummer {
 public:
  ChunkSummer(const Workspace& workspace, Range window, Ticker& ticker)
      : workspace_(workspace),
        x_(workspace.parameters().x),
        all_divisors_(Range::after(workspace.parameters().y, isqrt(x_)) & divisors_into(x_, window)),
        ticker_(ticker),
        points_(window, ticker, workspace.sizes()),
        divisor_sieve_(all_divisors_, ticker),
        divisors_(std::min(kListedSpan, all_divisors_.width())) {}

  ChunkSum operator()(Range chunk) {
    const u64 least_divisor = (all_divisors_ & divisors_into(x_, chunk)).begin;
    ChunkSum result;
    points_.start(chunk);
    while (const PrimeSegment* segment = points_.next()) {
      for (Range rest = all_divisors_ & divisors_into(x_, segment->range); !rest.empty();) {
        if (rest.end <= divisors_.range().begin || rest.end > divisors_.range().end) {
          const u64 width = std::min(kListedSpan, rest.end - least_divisor);
          divisors_.refill({rest.end - width, rest.end}, divisor_sieve_, ticker_);
        }
        const Run run = divisors_.run(x_, rest & divisors_.range());
        if (run.count != 0) {
          const RunSum found =
              kernels_.look_up(run, segment->bitmap, precision_for(run.last_m, workspace_.sizes()));
          result.sum += found.members + i128{result.primes} * run.count;
        }
        result.points += run.count;
        ticker_.add(seconds::kLoneLeaf * real(run.count));
        rest.end = run.least_m;
      }
      result.primes += segment->count;
    }
    return result;
  }

 private:
  const Kernels& kernels_ = active_kernels();
  const Workspace& workspace_;
  u128 x_;
  Range all_divisors_;
  Ticker& ticker_;
  PrimeSegments points_;
  PrimeSegments divisor_sieve_;
  PrimeTable divisors_;
};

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
        return [&, summer = std::make_unique<ChunkSummer>(workspace, dense, ticker)](u64 i) {
          return (*summer)(chunks[i].range);
        };
      },
      [&](u64 i, const ChunkSum& chunk) {
        sums.slices[chunks[i].slice] += chunk.sum + i128{sums.state_at_end} * chunk.points;
        sums.state_at_end += chunk.primes;
      });
  if (!sparse.empty()) add_b_from_planes(workspace, slices, sparse, sums);
  return sums;
}

}  // namespace primeherd::combinatorial
