#include "coordinator/cli/bases.hpp"

#include <fmt/core.h>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/anchor/primecount_process.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

/// No stored checkpoint could save as much as it costs to look for one.
constexpr Seconds kNotWorthLooking{0.005};
/// For π(A), a table may spend a minute, or this part of its own time.
constexpr double kTableShare = 0.1;

Checkpoint named_base(Context& context, u128 x) {
  auto base = Checkpoints(nullptr).find(x);
  if (!base) base = context.checkpoints().find(x);
  if (base && base->is_usable()) return *base;
  if (base) throw InputError("the checkpoint " + to_string(*base) + " was found to be wrong");
  throw InputError(fmt::format(
      "--from {} is not a checkpoint; the nearest below is {}, and `checkpoint compute` makes more",
      to_short_string(x), to_short_string(context.checkpoints().at_or_below(x).x)));
}

struct Route {
  Checkpoint base;
  Seconds time;
};

Route cheapest_sieve(Context& context, u128 target) {
  const Planner& planner = context.planner;
  const auto route_from = [&](const Checkpoint& base) {
    return Route{base, planner.sieve_time(base.x, target)};
  };
  Route best = route_from(planner.nearest(Checkpoints(nullptr), target));
  if (best.time < kNotWorthLooking || context.existing_store() == nullptr) return best;
  best = route_from(planner.nearest(context.checkpoints(), target));

  // A run that was interrupted may be nearer to its end than a newer checkpoint is to H.
  for (const Job& job : context.store().jobs()) {
    if (!job.local || job.is_over() || job.question != Question{.kind = Question::Kind::pi, .last = target})
      continue;
    const auto base = context.checkpoints().usable_at(job.base.value());
    const Seconds rest = planner.time_of({{job.settled_end, job.range().end}});
    if (base && rest <= best.time) best = {*base, rest};
  }
  return best;
}

u128 run_primecount(const Context& context, u128 x) {
  const Seconds estimate = context.planner.primecount_time(x);
  const Seconds started = steady_now();
  if (estimate > kLongSieve)
    console::note("libprimecount cannot resume, and `status` does not show it: leave this running.");
  const Flag stop;
  const OnInterrupt on_interrupt([&stop] { stop.raise(); });
  PrimecountProcess process(x, context.sieve.threads);
  std::optional<u128> pi;
  while (!(pi = process.result(Seconds{0.2}))) {
    if (stop.raised())
      throw Interrupted("Interrupted. libprimecount starts again from the beginning next time.");
    const Seconds elapsed = steady_now() - started;
    console::show_progress(fmt::format("{} libprimecount: {} of about {}",
                                       console::bar(std::min(elapsed / estimate, 0.97), 24),
                                       format_duration(elapsed), format_duration(estimate)));
  }
  console::show_progress("");
  return *pi;
}

}  // namespace

bool store_checkpoint(Context& context, const Checkpoint& checkpoint) {
  control::Request request;
  control::AddCheckpoints& message = *request.mutable_add_checkpoints();
  message.set_origin(static_cast<std::uint32_t>(checkpoint.origin));
  if (checkpoint.base) message.set_base(to_string(*checkpoint.base));
  message.add_x(to_string(checkpoint.x));
  message.add_pi(to_string(checkpoint.pi));
  message.add_line(0);
  return context.control().call(request).count() > 0;
}

Checkpoint compute_checkpoint(Context& context, u128 x) {
  context.directory().prepare();  // better to fail now than after the work
  const auto claim = context.checkpoints().usable_at(x);
  const u128 pi = run_primecount(context, x);
  store_checkpoint(context, {x, pi, Checkpoint::Origin::computed});
  if (claim && claim->pi != pi)
    console::warn("The checkpoint " + to_string(*claim) + " was wrong, and is replaced.");
  return context.checkpoints().usable_at(x).value();
}

Checkpoint base_for_pi(Context& context, u128 target, Siever siever) {
  const Planner& planner = context.planner;
  Route route;
  const auto from = context.arguments.find("--from");
  if (from) {
    route.base = named_base(context, parse_number(*from));
    route.time = planner.sieve_time(route.base.x, target);
  } else {
    route = cheapest_sieve(context, target);
  }

  const Seconds anchored = planner.anchored_time(target);
  const bool may_anchor =
      !from && allows_anchor(context) && (siever == Siever::this_machine || anchored <= kLongSieve);
  if (may_anchor && planner.prefers_anchor(target, route.time)) {
    const u128 anchor = planner.round_anchor(target);
    announce_if_long(anchored);
    console::note(
        fmt::format("Sieving from π({}) would take {}; computing the anchor π({}) with libprimecount.",
                    to_short_string(route.base.x), format_duration(route.time), to_short_string(anchor)));
    route.base = compute_checkpoint(context, anchor);
  } else if (route.time > kLongSieve) {
    announce_if_long(route.time,
                     "`primeherd pi " + to_short_string(target) + "`, free to use a checkpoint or an anchor,",
                     planner.best_time(context.checkpoints(), target));
  }
  const char* how = route.base.x == target  ? "Using"
                    : route.base.x < target ? "Sieving up from"
                                            : "Sieving down from";
  console::note(fmt::format("{} the checkpoint {}.", how, to_string(route.base)));
  return route.base;
}

std::optional<Checkpoint> base_for_table(Context& context, const Question& table, Siever siever) {
  const Planner& planner = context.planner;
  const u128 first = table.first;
  const Route route = cheapest_sieve(context, first);
  if (route.base.x == first) return route.base;

  const Seconds own_time = planner.time_of(work_of(table, std::nullopt));
  const Seconds budget = siever == Siever::herd ? kLongSieve : std::max(kLongSieve, kTableShare * own_time);
  const Seconds by_primecount = allows_anchor(context) ? planner.primecount_time(first) : Seconds{1e300};
  if (std::min(by_primecount, route.time) > budget) return std::nullopt;
  if (route.time > std::max(by_primecount, Seconds{0.25})) {
    console::note("Computing π(" + to_short_string(first) + ") with libprimecount, for the pi column.");
    return compute_checkpoint(context, first);
  }

  const Outcome sieved = run_here(context, {.kind = Question::Kind::pi, .last = first}, route.base);
  if (sieved.job) return context.checkpoints().usable_at(first);
  const Checkpoint derived{first,        sieved.value(), Checkpoint::Origin::derived, route.base.standing, "",
                           std::nullopt, route.base.x};
  // A job finds it in the state. A table that skips the queue leaves no trace there.
  if (siever == Siever::herd || !skips_queue(context, table, derived)) store_checkpoint(context, derived);
  return derived;
}

}  // namespace primeherd
