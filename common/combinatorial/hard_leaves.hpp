#pragma once
// The order in which the leaves of D are gone through, whatever is then looked up at their points. A task's
// window is cut into stages. Each stage factors the m that its leaves need, and sieves its points in one pass
// for each block of those that fits the memory.

#include "common/combinatorial/rough_block.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {

/// The last b that may have a leaf with a point from `point` on, and an m from `least_m` on.
u32 last_leader(const Workspace& workspace, u64 point, u64 least_m);

/// The leaves whose points are in a stage and whose m are in a block.
struct HardPass {
  const RoughBlock& block;
  /// Only a stage's first pass strikes every prime in the whole stage, and so gives φ at its end.
  bool is_first;
  /// A bound on the block's m, by which the other passes strike fewer primes.
  u64 least_m;
  Range points;
  /// The largest prime that it strikes.
  u64 last_prime;
};

void for_each_pass(const Workspace& workspace, Range window,
                   const std::function<void(const HardPass&)>& visit);

/// For one thread: how far each prime has come with its leaves of a pass, as the points rise.
class HardLeaves {
 public:
  HardLeaves(const Workspace& workspace, const HardPass& pass);

  /// What it holds for each prime.
  static constexpr u64 kBytesPerPrime = 20;

  /// For the points from `begin` on, and the primes up to the `last`-th.
  void start(u64 begin, u32 last, Ticker& ticker);

  /// For each b: no leaf that is still to come has a point below this. The caller may lower one, if it keeps
  /// that prime's leaves for later.
  [[nodiscard]] u64* next_leaf() { return next_leaf_.data(); }

  /// The m of the b-th prime's remaining leaves with points below `end`, where n = x/p.
  [[nodiscard]] Range members_below(u32 b, u128 n, u64 end) const {
    return {std::max(least_member(b), bound(n, end) + 1), unanswered_[b]};
  }

  /// Hands the leaves of those members to `visit`, in runs of at most kFilterBatch that ascend and are not
  /// empty. There must be a next leaf below that end.
  template <typename Visit>
  void take(u32 b, u128 n, Range members, const Visit& visit) {
    u32& lowest = piece_of_[b];
    while (pieces_[lowest].range.begin > members.begin) --lowest;
    for (std::size_t i = lowest; i < pieces_.size() && pieces_[i].range.begin < members.end; ++i) {
      const RoughPiece& piece = pieces_[i];
      const u32 least_entry = piece.least_entry(b);
      for (Range rest = members & piece.range; !rest.empty();) {
        Run run = piece.run(n, rest);
        rest.begin = run.last_m + 1;
        const std::span<const u32> candidates(run.entries, run.count);
        for (std::size_t done = 0; done < candidates.size(); done += kFilterBatch) {
          run.entries = &candidates[done];
          run.count = std::min<std::size_t>(kFilterBatch, candidates.size() - done);
          if (least_entry != 0) {
            run.count = kernels_.filter(run.entries, run.count, least_entry, chosen_.at<u32>());
            run.entries = chosen_.at<u32>();
          }
          if (run.count != 0) visit(run);
        }
      }
    }
    pass_over(b, n, members.begin);
  }

 private:
  /// The m of a leaf is above its p. That it is above z/p follows from the extent of D.
  [[nodiscard]] u64 least_member(u32 b) const { return std::max(small_[b] + 1, block_.begin); }
  void pass_over(u32 b, u128 n, u64 least_taken);

  const Kernels& kernels_ = active_kernels();
  const Parameters& parameters_;
  const SmallPrimes& small_;
  const std::vector<RoughPiece>& pieces_;
  Range block_;
  Buffer chosen_{kFilterBatch * sizeof(u32) + kPaddingBytes};
  std::vector<u64> next_leaf_;
  /// For each b, the end of the m whose leaves are still to come, and a piece that is not before their last.
  std::vector<u64> unanswered_;
  std::vector<u32> piece_of_;
};

}  // namespace primeherd::combinatorial
