#include "coordinator/plan/planner.hpp"

#include <algorithm>

#include "coordinator/rules/policy.hpp"

namespace primeherd {
namespace {

constexpr Seconds kMoment{0.25};

}  // namespace

Seconds Planner::time_of(const Work& work) const {
  return cost_of(work, machine_.memory_bytes) / (work.engine == Engine::paper ? 1 : machine_.threads);
}

Seconds Planner::sieve_time(u128 base, u128 target) const {
  return time_of(work_of({.kind = Question::Kind::pi, .last = target}, base));
}

Seconds Planner::primecount_time(u128 x) const { return primecount_cost(x) / machine_.threads; }

Checkpoint Planner::nearest(const Checkpoints& known, u128 target) const {
  Checkpoint below = known.at_or_below(target);
  const Checkpoint above =
      known.at_or_above(target).value();  // the last built-in one is at the end of the range
  const auto rank = [&](const Checkpoint& base) {
    return std::pair(sieve_time(base.x, target), base.standing);
  };
  return rank(above) < rank(below) ? above : below;
}

u128 Planner::round_anchor(u128 target) const {
  for (u128 unit = kMaxNumber; unit > 1; unit /= 10) {
    const u128 anchor = (target + unit / 2) / unit * unit;
    if (sieve_time(anchor, target) <= kMoment) return anchor;
  }
  return target;
}

Seconds Planner::anchored_time(u128 target) const { return primecount_time(target) + kMoment; }

bool Planner::prefers_anchor(u128 target, Seconds sieving) const {
  return sieving > kLongSieve && anchored_time(target) < sieving;
}

Seconds Planner::best_time(const Checkpoints& known, u128 target) const {
  const Seconds sieving = sieve_time(nearest(known, target).x, target);
  return prefers_anchor(target, sieving) ? anchored_time(target) : sieving;
}

}  // namespace primeherd
