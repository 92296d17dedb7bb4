#include "common/combinatorial/hard_leaves.hpp"

#include "common/combinatorial/stages.hpp"

namespace primeherd::combinatorial {

u32 last_leader(const Workspace& workspace, u64 point, u64 least_m) {
  const Parameters& parameters = workspace.parameters();
  const u128 most_product = divide(parameters.x, std::max<u64>(point, 1));
  return workspace.small_primes().pi(
      std::min({parameters.x_star, isqrt(most_product), bound(most_product, least_m)}));
}

void for_each_pass(const Workspace& workspace, Range window,
                   const std::function<void(const HardPass&)>& visit) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  RoughBlock block(parameters, small, workspace.sizes(), workspace.block_bytes(), workspace.team());
  for (Range rest = window; !rest.empty();) {
    const Range stage{rest.begin, plan_stage(parameters, rest, block.capacity_bytes()).end};
    block.start(stage, last_leader(workspace, stage.begin, 0));
    for (bool is_first = true; is_first || !block.done(); is_first = false) {
      workspace.enter(Phase::kTables);
      block.fill();
      workspace.enter(Phase::kLeaves);
      const u64 least_m = is_first ? 0 : block.range().begin;
      const Range points = stage & Range{0, bound(parameters.x / small[parameters.k + 1], least_m) + 1};
      visit({block, is_first, least_m, points, small[last_leader(workspace, stage.begin, least_m)]});
    }
    rest.begin = stage.end;
  }
}

HardLeaves::HardLeaves(const Workspace& workspace, const HardPass& pass)
    : parameters_(workspace.parameters()),
      small_(workspace.small_primes()),
      pieces_(pass.block.pieces()),
      block_(pass.block.range()) {}

void HardLeaves::start(u64 begin, u32 last, Ticker& ticker) {
  next_leaf_.resize(last + 1);
  unanswered_.resize(last + 1);
  piece_of_.resize(last + 1);
  // The m fall as p rises, and the pieces with them.
  auto piece = static_cast<u32>(std::max<std::size_t>(pieces_.size(), 1) - 1);
  for (u32 b = parameters_.k + 1; b <= last; ++b) {
    const u64 p = small_[b];
    const u128 n = divide(parameters_.x, p);
    const u64 end = unanswered_[b] = std::min(block_.end, bound(n, std::max(begin, p * p)) + 1);
    next_leaf_[b] = end <= least_member(b) ? kBeyond : bound(n, end - 1);
    while (piece > 0 && pieces_[piece].range.begin >= end) --piece;
    piece_of_[b] = piece;
    if (b % 1024 == 0) ticker.check();
  }
}

/// The next m is at most that of the first fitting entry below those taken, or of the last one that is looked
/// at.
void HardLeaves::pass_over(u32 b, u128 n, u64 least_taken) {
  const RoughPiece& piece = pieces_[piece_of_[b]];
  const u32 before = piece.count_below(least_taken);
  u64 next_m = piece.range.begin - 1;
  if (before != 0) {
    const u32* entry = piece.entries + before - 1;
    const u32* const stop = entry - std::min(before - 1, 16U);
    for (const u32 least_entry = piece.least_entry(b); entry != stop && *entry < least_entry;) --entry;
    // The largest number below the members that has this entry's low bits.
    next_m = least_taken - 1 - ((static_cast<u32>(least_taken - 1) - *entry) & piece.m_mask);
  }
  unanswered_[b] = next_m + 1;
  next_leaf_[b] = next_m < least_member(b) ? kBeyond : bound(n, next_m);
}

}  // namespace primeherd::combinatorial
