#pragma once
// The order in which Φ0 goes through its m, and Σ through its p, whatever is then added up.

#include "common/combinatorial/rough_sieve.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {

/// Calls `add(sum, m, is_negative)` for each k-rough m of the slices, where that says whether μ(m) is −1, and
/// adds up those sums for each slice.
template <typename Sum, typename Add>
std::vector<Sum> sum_over_rough(const Workspace& workspace, const std::vector<Range>& slices,
                                const Add& add) {
  const Parameters& parameters = workspace.parameters();
  const Range window = whole_of(slices);
  const u64 spare_bytes = workspace.block_bytes() / workspace.team().threads;
  const u64 span =
      std::min(window.width(), RoughSieve::span_near(window.end, spare_bytes, workspace.sizes()));
  const std::vector<Chunk> chunks = workspace.chunks(slices, window, isqrt(window.end));
  const auto add_piece = [&](Sum& sum, const RoughPiece& piece) {
    for (Range members = piece.range; !members.empty();) {
      const Run run = piece.run(parameters.x, members);
      for (const u32 entry : std::span(run.entries, run.count))
        add(sum, run.least_m + ((entry - static_cast<u32>(run.least_m)) & run.m_mask),
            (entry & run.minus_bit) == 0);
      members.begin = run.last_m + 1;
    }
  };

  std::vector<Sum> sums(slices.size());
  workspace.enter(Phase::kLeaves);
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, sieve = RoughSieve(parameters, workspace.small_primes(), workspace.sizes(), span, ticker)](
                   u64 i) mutable {
          Sum sum{};
          for (Range rest = chunks[i].range; !rest.empty(); rest.begin += span) {
            const RoughPiece piece = sieve(rest & Range{0, rest.begin + span}, {parameters.k, parameters.k});
            add_piece(sum, piece);
            ticker.add(seconds::kOrdinaryLeaf * piece.count_below(piece.range.end));
          }
          return sum;
        };
      },
      [&](u64 i, const Sum& sum) { sums[chunks[i].slice] += sum; });
  return sums;
}

/// A prime of Σ's sums, which have x* < p <= x^(1/3).
struct SigmaPrime {
  u64 p = 0;
  std::size_t slice = 0;
  /// Whether p <= √(x/y).
  bool is_lower = false;
  /// x/(p·y) if so, and otherwise x/p².
  u64 edge = 0;
  /// √(x/p).
  u64 root = 0;
};

/// Hands on those of the slices, at most so many at a time.
void for_each_sigma_prime(const Workspace& workspace, const std::vector<Range>& slices, u64 most_primes,
                          const std::function<void(const std::vector<SigmaPrime>&)>& visit);

}  // namespace primeherd::combinatorial
