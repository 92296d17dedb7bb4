// B is the sum of π(x/p) over the primes with y < p <= √x. One sieve goes up through the points, and a second
// lists the primes, which go down.

#include "common/combinatorial/workspace.hpp"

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
  ChunkSummer(const Parameters& parameters, Range window, Ticker& ticker)
      : x_(parameters.x),
        all_divisors_(Range::after(parameters.y, isqrt(x_)) & divisors_into(x_, window)),
        ticker_(ticker),
        points_(window, ticker),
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
        if (run.count != 0)
          result.sum += kernels_.look_up(run, segment->bitmap).members + i128{result.primes} * run.count;
        result.points += run.count;
        ticker_.add(seconds::kLeaf * real(run.count));
        rest.end = run.least_m;
      }
      result.primes += segment->count;
    }
    return result;
  }

 private:
  const Kernels& kernels_ = active_kernels();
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
  sums.state_at_begin = sums.state_at_end = workspace.pi(window.begin - 1);
  const std::vector<Chunk> chunks = workspace.chunks(slices, window.end);
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, summer = std::make_unique<ChunkSummer>(workspace.parameters(), window, ticker)](u64 i) {
          return (*summer)(chunks[i].range);
        };
      },
      [&](u64 i, const ChunkSum& chunk) {
        sums.slices[chunks[i].slice] += chunk.sum + i128{sums.state_at_end} * chunk.points;
        sums.state_at_end += chunk.primes;
      });
  return sums;
}

}  // namespace primeherd::combinatorial
