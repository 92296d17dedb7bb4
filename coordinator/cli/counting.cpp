#include "coordinator/cli/counting.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/system/memory_budget.hpp"
#include "coordinator/cli/comparison.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"

namespace primeherd {
namespace {

bool wants_double_check(const Context& context) { return context.arguments.has("--double-check"); }

Outcome count_at_once(const Context& context, u128 x) {
  const std::string uncut =
      CountJob::for_answer(x, context.sieve.memory_bytes, wants_double_check(context), Seconds::max());
  JobReplay replay({.kind = CountJob::kName, .details = uncut, .local = true});
  return run_at_once(context, replay);
}

}  // namespace

void require_memory_for_count(const Context& context, u128 x) {
  const std::uint64_t least = combinatorial::least_memory_bytes(x);
  if (least <= context.sieve.memory_bytes) return;
  throw InputError(fmt::format("counting π({}) needs --memory {} or more, and has {}", to_short_string(x),
                               memory_setting_for(least), memory_setting_for(context.sieve.memory_bytes)));
}

Order count_order(const Context& context, u128 x) {
  require_memory_for_count(context, x);
  return {.kind = CountJob::kName,
          .details = CountJob::for_answer(x, context.sieve.memory_bytes, wants_double_check(context))};
}

Seconds count_time(const Context& context, u128 x) {
  require_memory_for_count(context, x);
  return context.planner.count_time(x) * (wants_double_check(context) ? 2 : 1) *
         (context.verify == Verify::full ? 2 : 1);
}

Outcome count_as_job(Context& context, u128 x) {
  const Order order = count_order(context, x);
  announce_if_long(time_left_here(context, order));
  return run_job_here(context, order);
}

Outcome count_here(Context& context, u128 x) {
  const bool is_short = count_time(context, x) <= kLongestOutsideQueue && context.verify != Verify::full;
  if (is_short) {
    Outcome counted = count_at_once(context, x);
    // It may never be stored, but it is what a table or the search for a prime starts from.
    counted.report.checkpoint = counted.counted;
    if (compare_count(context, *counted.report.checkpoint)) return counted;
  }
  return count_as_job(context, x);
}

}  // namespace primeherd
