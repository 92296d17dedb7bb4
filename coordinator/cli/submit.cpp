#include "coordinator/cli/submit.hpp"

#include <fmt/core.h>

#include "common/system/console.hpp"
#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/counting.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/nth.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/cli/surveys.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/scheduler/eligibility.hpp"

namespace primeherd {
namespace {

using Kind = Question::Kind;

void warn_if_asked_before(Context& context, const std::string& question) {
  if (context.existing_store() == nullptr) return;
  for (const JobId id : context.store().unfinished_jobs()) {
    const Job job = context.store().job(id).value();
    if (job.local || job.parent || make_job_kind(job)->question() != question) continue;
    return console::warn(
        "Job " + to_string(id) +
        " asks this already, and shares no work with the new one; `primeherd cancel` ends either.");
  }
}

void submit_sieve(Context& context, const Question& question, std::optional<u128> base) {
  Order order = sieve_order(question, base);
  order.task_size = context.task_size;
  submit_to_herd(context, order);
}

void submit_question(Context& context, Kind kind) {
  const Question question = read_question(kind, context);
  if (kind == Kind::pi) {
    if (const auto base = base_for_pi(context, question.last, Computer::herd))
      return submit_sieve(context, question, base->x);
    announce_if_long(count_time(context, question.last));
    return submit_to_herd(context, count_order(context, question.last));
  }
  announce_if_long(context, question);
  // The job finds a table's base among the checkpoints.
  if (kind == Kind::table) base_for_table(context, question, Computer::herd);
  submit_sieve(context, question, std::nullopt);
}

void submit_nth(Context& context) {
  const u128 rank = read_rank(context);
  const u128 guess = guess_nth(context, rank);
  if (const auto base = base_for_pi(context, guess, Computer::herd_without_audit))
    return submit_to_herd(context, {.kind = NthJob::kName, .details = NthJob::from_checkpoint(rank, *base)});
  announce_if_long(count_time(context, guess));
  submit_to_herd(context,
                 {.kind = NthJob::kName, .details = NthJob::from_count(rank, context.sieve.memory_bytes)});
}

Command subcommand(Kind kind, const std::string& example) {
  return question_command(kind, "primeherd submit " + example,
                          [kind](Context& context) { submit_question(context, kind); });
}

}  // namespace

void submit_to_herd(Context& context, Order order) {
  // Every submission is a job of its own; the key only makes it safe to send the order twice.
  order.key = "submitted " + std::to_string(random_number());
  order.verify = context.verify;
  const auto kind = make_job_kind(order);
  warn_if_asked_before(context, kind->question());
  const JobId job = submit_order(context, order);
  const std::string id = to_string(job);
  const bool is_served = FileLock::is_held(context.directory().serve_lock());
  // What `serve` would compute by itself within a minute is not left waiting for it.
  const bool computes_it =
      !is_served && order.kind != NthJob::kName &&
      suits_referee(*kind, context.sieve.threads, [](const Work& work) { return work.cost(); });
  console::note(fmt::format("Queued as job {0}; `primeherd wait {0}` prints the answer.{1}", id,
                            is_served || computes_it ? "" : " It starts when `primeherd serve` is running."));
  if (computes_it) follow_job(context, job, std::nullopt, nullptr);
  console::print(context.json ? "{\"job\":" + id + "}\n" : id + '\n');
}

Command submit_command() {
  return {.name = "submit",
          .summary = "Queue a question for the workers, and print the job's id",
          .example = "primeherd wait \"$(primeherd submit pi 3e20)\"",
          .subcommands = {subcommand(Kind::pi, "pi 3e20"), subcommand(Kind::count, "count 1e18 1e18+1e12"),
                          subcommand(Kind::lambda, "lambda 1 1e11"),
                          subcommand(Kind::table, "table 0 1e12 --step 1e9 --format csv"),
                          nth_question("primeherd submit nth 1e18", submit_nth),
                          tuplets_command("primeherd submit", submit_survey),
                          gaps_command("primeherd submit", submit_survey)}};
}

}  // namespace primeherd
