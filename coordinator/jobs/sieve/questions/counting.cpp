#include "coordinator/jobs/sieve/questions/counting.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/system/memory_budget.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"

namespace primeherd {

void require_memory_for_count(const Context& context, u128 x) {
  const std::uint64_t least = combinatorial::least_memory_bytes(x);
  if (least <= context.sieve.memory_bytes) return;
  throw InputError(fmt::format("counting π({}) needs --memory {} or more, and has {}", to_short_string(x),
                               memory_setting_for(least), memory_setting_for(context.sieve.memory_bytes)));
}

Plan count_plan(const Context& context, u128 x, Plan::Queue queue) {
  require_memory_for_count(context, x);
  const std::uint64_t memory = context.sieve.memory_bytes;
  const bool is_twice = context.arguments.has("--double-check");
  // A count's tasks are not measured in integers, so --task-size does not apply.
  Plan plan{.order = {.kind = CountJob::kName, .details = CountJob::for_answer(x, memory, is_twice)},
            .time = context.planner.count_time(x) * (is_twice ? 2 : 1),
            .queue = queue};
  plan.replay = [=] {
    const std::string uncut = CountJob::for_answer(x, memory, is_twice, Seconds::max());
    return std::make_unique<JobReplay>(Order{.kind = CountJob::kName, .details = uncut, .local = true});
  };
  return plan;
}

}  // namespace primeherd
