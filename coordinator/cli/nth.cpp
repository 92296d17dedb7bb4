#include "coordinator/cli/nth.hpp"

#include <algorithm>

#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/comparison.hpp"
#include "coordinator/cli/counting.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"

namespace primeherd {
namespace {

u128 sieve_to_nth(Context& context, KnownPi known, u128 rank) {
  const auto prime = hop_to_nth(known, rank, context.sieve, [&](Interval hop) {
    return run_here(context, {Question::Kind::count, hop.begin, hop.end - 1}, std::nullopt).number();
  });
  if (!prime) throw std::runtime_error("there is no such prime: the checkpoint used must be wrong");
  return *prime;
}

void find_nth(Context& context) {
  const u128 rank = read_rank(context);
  const u128 guess = guess_nth(context, rank);
  const auto [base, needs_job] = plan_pi(context, guess, Computer::this_machine);
  if (!base && (needs_job || count_time(context, guess) > kLongestOutsideQueue)) {
    const Order order = nth_order(context, rank, base);
    announce_if_long(time_left_here(context, order));
    return print_outcome(context, run_job_here(context, order));
  }
  Outcome outcome = base ? run_here(context, {.kind = Question::Kind::pi, .last = guess}, base)
                         : count_here(context, guess);
  JobReport& report = outcome.report;
  report.answer = to_string(sieve_to_nth(context, {guess, outcome.number()}, rank));
  report.question = "nth " + to_short_string(rank);
  if (base && base->x == guess) {
    report.checks = {.verified = 1, .trusted = 1, .is_local = true};
    report.summary = "Checked: sieved once on this machine, from the checkpoint.";
    add_checks_of_start(context, report);
  } else {
    report.notes.push_back("The checks below are of π(" + to_short_string(guess) +
                           "); the rest was sieved here.");
  }
  print_outcome(context, outcome);
}

}  // namespace

u128 guess_nth(Context& context, u128 rank) {
  const u128 rough = estimate_nth({}, rank);
  if (method_of(context) == Method::combinatorial) return rough;
  const Checkpoint nearest = context.planner.nearest(
      rank <= kMostWalkedPrimes ? Checkpoints(nullptr) : context.checkpoints(), rough);
  const KnownPi guide{nearest.x, nearest.pi};
  return guide.primes_to(rank) <= kMostWalkedPrimes ? guide.x : estimate_nth(guide, rank);
}

Order nth_order(const Context& context, u128 rank, const std::optional<Checkpoint>& base) {
  if (!base) require_memory_for_count(context, estimate_nth({}, rank));
  return {.kind = NthJob::kName,
          .details = base ? NthJob::from_checkpoint(rank, *base)
                          : NthJob::from_count(rank, context.sieve.memory_bytes)};
}

Command nth_command() { return nth_question("primeherd nth 1e9", find_nth); }

}  // namespace primeherd
