#include "coordinator/checkpoints/planner.hpp"

#include <algorithm>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/sieve/sieve_task.hpp"

namespace primeherd {

Seconds Planner::time_of(const Work& work) const {
  const bool has_one_thread = work.kind->name() == SieveTask::kPaperName;
  return work.cost(machine_.memory_bytes) / (has_one_thread ? 1 : machine_.threads);
}

Seconds Planner::sieve_time(u128 base, u128 target) const {
  if (base == target) return Seconds{0};
  if (std::max(base, target) > kMaxNumber) return kNever;
  return time_of(sieve_work({std::min(base, target) + 1, std::max(base, target) + 1}));
}

Seconds Planner::count_time(u128 x) const {
  const auto cost = count_cost(x, machine_.memory_bytes);
  return cost ? *cost / machine_.threads : kNever;
}

Checkpoint Planner::nearest(const Checkpoints& known, u128 target) const {
  Checkpoint below = known.at_or_below(target);
  const auto above = known.at_or_above(target);
  const auto rank = [&](const Checkpoint& base) {
    return std::pair(sieve_time(base.x, target), base.standing);
  };
  return above && rank(*above) < rank(below) ? *above : below;
}

bool Planner::prefers_count(u128 target, Seconds sieving, Seconds patience) const {
  return sieving == kNever || (sieving > patience && count_time(target) < sieving);
}

Seconds Planner::best_time(const Checkpoints& known, u128 target) const {
  const Seconds sieving = sieve_time(nearest(known, target).x, target);
  return std::min(count_time(target), sieving);
}

}  // namespace primeherd
