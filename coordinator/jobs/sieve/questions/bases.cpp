#include "coordinator/jobs/sieve/questions/bases.hpp"

#include <fmt/format.h>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/jobs/sieve/questions/counting.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/questions/sieving.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/runner/estimates.hpp"
#include "coordinator/runner/run.hpp"
#include "coordinator/runner/stored_values.hpp"

namespace primeherd {
namespace {

/// No stored checkpoint could save as much as it costs to look for one.
constexpr Seconds kNotWorthLooking{0.005};
/// Nobody notices a sieve of this much core time, so it is kept even where a count is quicker still. More
/// threads gain little on so short a run.
constexpr Seconds kUnnoticed{0.03};
constexpr Seconds kLongSieve{60};
/// A table's π(A) that saves this much sieving is stored for the next table.
constexpr Seconds kWorthStoring{0.25};
/// For π(A), a table may spend a minute, or this part of its own time.
constexpr double kTableShare = 0.1;

Checkpoint named_base(Context& context, u128 x) {
  auto base = Checkpoints::built_in().find(x);
  if (!base) base = context.checkpoints().find(x);
  if (base && base->is_usable()) return *base;
  if (base) throw InputError("the checkpoint " + to_string(*base) + " was found to be wrong");
  throw InputError(fmt::format(
      "--from {} is not a checkpoint; the nearest below is {}, and `checkpoint compute` makes more",
      to_short_string(x), to_short_string(context.checkpoints().at_or_below(x).x)));
}

struct SieveRoute {
  Checkpoint base;
  Seconds time;
};

SieveRoute cheapest_sieve(Context& context, u128 target) {
  const Planner& planner = context.planner;
  const auto route_from = [&](const Checkpoint& base) {
    return SieveRoute{base, planner.sieve_time(base.x, target)};
  };
  SieveRoute best = route_from(planner.nearest(Checkpoints::built_in(), target));
  if (best.time < kNotWorthLooking || context.existing_store() == nullptr) return best;
  best = route_from(planner.nearest(context.checkpoints(), target));

  // A run that was interrupted may be nearer to its end than a newer checkpoint is to H.
  for (const Job& job : context.unfinished_jobs_asking(
           to_string(SieveQuestion{.kind = SieveQuestion::Kind::pi, .last = target}))) {
    if (job.kind != kSieveKind) continue;
    const SieveState state(job.details);
    const auto base = context.checkpoints().usable_at(state.base.value());
    const Seconds rest = planner.time_of(sieve_work({job.lanes[0].settled_end, state.range().end}));
    if (base && rest <= best.time) best = {*base, rest};
  }
  return best;
}

/// How long a sieve may take before a quicker count replaces it.
Seconds patience_for_sieve(const Context& context, Computer computer, bool has_audit) {
  const bool wants_tasks =
      (computer == Computer::herd && has_audit) || context.task_size != 0 || context.verify == Verify::full;
  if (!wants_tasks) return kUnnoticed / context.sieve.threads;
  return has_audit ? kLongSieve : kLongestOutsideQueue;
}

}  // namespace

Checkpoint compute_checkpoint(Context& context, u128 x) {
  context.directory().prepare();  // better to fail now than after the work
  const auto claim = context.checkpoints().usable_at(x);
  const Outcome counted = run(context, count_plan(context, x));
  if (!counted.job) store_checkpoint(context, counted.report.checkpoint.value());
  if (claim && claim->pi != counted.number())
    context.audience.warn("The checkpoint " + to_string(*claim) + " was wrong, and is replaced.");
  return context.checkpoints().usable_at(x).value();
}

PiRoute route_to_pi(Context& context, u128 target, Computer computer, bool has_audit) {
  const Planner& planner = context.planner;
  const Method method = method_of(context);
  if (method == Method::combinatorial) return {};
  SieveRoute route;
  if (const auto from = context.arguments.number("--from", 0, combinatorial::kMaxX)) {
    route.base = named_base(context, *from);
    route.time = planner.sieve_time(route.base.x, target);
  } else {
    route = cheapest_sieve(context, target);
  }

  if (method == Method::sieve && route.time == Planner::kNever)
    throw InputError("the sieve goes up to 1e24; beyond that, π is counted with --method combinatorial");
  if (method == Method::automatic &&
      planner.prefers_count(target, route.time, patience_for_sieve(context, computer, has_audit))) {
    require_memory_for_count(context, target);
    context.audience.note("Counting by the combinatorial method.");
    return {.needs_job = route.time > kLongestOutsideQueue};
  }
  if (route.time > kLongSieve && computer == Computer::this_machine) {
    const Seconds time =
        time_left_here(context, sieve_order({.kind = SieveQuestion::Kind::pi, .last = target}, route.base.x));
    announce_if_long(context, time,
                     "`primeherd pi " + to_short_string(target) + "`, free to choose its method,", route.time,
                     planner.best_time(context.checkpoints(), target));
  }
  const char* how = route.base.x == target  ? "Using"
                    : route.base.x < target ? "Sieving up from"
                                            : "Sieving down from";
  context.audience.note(fmt::format("{} the checkpoint {}.", how, to_string(route.base)));
  return {route.base};
}

Plan pi_plan(Context& context, u128 target, const PiRoute& route) {
  if (route.base) return sieve_plan(context, {.kind = SieveQuestion::Kind::pi, .last = target}, route.base);
  return count_plan(context, target, route.needs_job ? Plan::Queue::always : Plan::Queue::if_long);
}

std::optional<Checkpoint> base_for_table(Context& context, const SieveQuestion& table, Computer computer) {
  const Planner& planner = context.planner;
  const u128 first = table.first;
  const SieveRoute route = cheapest_sieve(context, first);
  if (route.base.x == first) return route.base;

  const Seconds own_time = planner.time_of(work_of(table, std::nullopt));
  const Seconds budget =
      computer == Computer::herd ? kLongSieve : std::max(kLongSieve, kTableShare * own_time);
  const Seconds by_count = allows_anchor(context) ? planner.count_time(first) : Planner::kNever;
  if (std::min(by_count, route.time) > budget) return std::nullopt;
  const bool counts = route.time > std::max(by_count, kUnnoticed / context.sieve.threads);
  if (counts) {
    context.audience.note("Counting π(" + to_short_string(first) +
                          ") by the combinatorial method, for the pi column.");
    if (route.time > kWorthStoring) return compute_checkpoint(context, first);
  }

  const Outcome found = run(context, pi_plan(context, first, counts ? PiRoute{} : PiRoute{route.base}));
  if (found.job) return context.checkpoints().usable_at(first);
  const Checkpoint base = counts ? found.report.checkpoint.value()
                                 : Checkpoint{.x = first,
                                              .pi = found.number(),
                                              .origin = Checkpoint::Origin::derived,
                                              .standing = route.base.standing,
                                              .source = sieved_source({}),
                                              .base = route.base.x};
  // A job finds it in the state. A table that skips the queue leaves no trace there.
  if (computer == Computer::herd || !skips_queue(context, sieve_plan(context, table, base)))
    store_checkpoint(context, base);
  return base;
}

}  // namespace primeherd
