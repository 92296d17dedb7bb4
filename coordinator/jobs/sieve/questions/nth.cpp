#include "common/numbers/parser.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/sieve/questions/bases.hpp"
#include "coordinator/jobs/sieve/questions/counting.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/questions/questions.hpp"
#include "coordinator/jobs/sieve/questions/sieving.hpp"
#include "coordinator/runner/run.hpp"
#include "coordinator/runner/stored_values.hpp"

namespace primeherd {
namespace {

u128 read_rank(const Context& context) {
  const u128 rank = parse_number(context.arguments["N"]);
  if (rank == 0) throw InputError("N must be at least 1: the first prime is 2");
  if (rank > kMaxRank) throw InputError("that prime is beyond 1e24; N goes up to " + to_string(kMaxRank));
  method_of(context);  // a bad value is refused whether or not it would matter
  return rank;
}

/// Where π should be found on the way to the Nth prime: near it, and at a checkpoint if one is near enough.
u128 guess_nth(Context& context, u128 rank) {
  const u128 rough = estimate_nth({}, rank);
  if (method_of(context) == Method::combinatorial) return rough;
  const Checkpoint nearest = context.planner.nearest(
      rank <= kMostWalkedPrimes ? Checkpoints::built_in() : context.checkpoints(), rough);
  const KnownPi guide{nearest.x, nearest.pi};
  return guide.primes_to(rank) <= kMostWalkedPrimes ? guide.x : estimate_nth(guide, rank);
}

/// Finds π at the guess, and sieves from there to the prime.
Outcome search_here(Context& context, u128 rank, u128 guess, const PiRoute& route) {
  Outcome outcome = run(context, pi_plan(context, guess, route));
  const auto prime = hop_to_nth({guess, outcome.number()}, rank, context.sieve, [&context](Interval hop) {
    return run(context, sieve_plan(context, {SieveQuestion::Kind::count, hop.begin, hop.end - 1})).number();
  });
  if (!prime) throw std::runtime_error("there is no such prime: the checkpoint used must be wrong");

  JobReport& report = outcome.report;
  report.answer = to_string(*prime);
  report.question = "nth " + to_short_string(rank);
  if (route.base && route.base->x == guess) {
    report.checks = {.verified = 1, .trusted = 1, .is_local = true};
    report.summary = "Checked: sieved once on this machine, from the checkpoint.";
    add_checks_of_start(context, report);
  } else {
    report.notes.push_back("The checks below are of π(" + to_short_string(guess) +
                           "); the rest was sieved here.");
  }
  return outcome;
}

/// The whole search as one job, which starts from the checkpoint, or else from a count.
Plan nth_job_plan(const Context& context, u128 rank, const std::optional<Checkpoint>& base) {
  if (!base) require_memory_for_count(context, estimate_nth({}, rank));
  return {
      .order = {.kind = NthJob::kName,
                .details = base ? NthJob::from_checkpoint(rank, *base)
                                : NthJob::from_count(rank, context.sieve.memory_bytes),
                .task_size = base ? context.task_size : 0},  // a count's tasks are not measured in integers
      .queue = Plan::Queue::always,
      .may_grow = true};
}

void plan_nth(Context& context, Computer computer, const PlanSink& take) {
  const u128 rank = read_rank(context);
  const u128 guess = guess_nth(context, rank);
  const bool is_here = computer == Computer::this_machine;
  const PiRoute route = route_to_pi(context, guess, computer, /*has_audit=*/is_here);
  const auto is_long_count = [&] {
    return route.needs_job ||
           count_plan(context, guess).time * (context.verify == Verify::full ? 2 : 1) > kLongestOutsideQueue;
  };
  if (!is_here || (!route.base && is_long_count())) return take(nth_job_plan(context, rank, route.base));
  take({.steps = [=, &context] { return search_here(context, rank, guess, route); }});
}

}  // namespace

Question nth_question() {
  return {.name = "nth",
          .summary = "The Nth prime",
          .examples = {"nth 1e9"},
          .submit_examples = {"nth 1e18"},
          .parameters = {{"N", "", "Counted from 1, for the prime 2", Parameter::required},
                         method_parameter(),
                         anchor_parameter()},
          .plan = plan_nth};
}

}  // namespace primeherd
