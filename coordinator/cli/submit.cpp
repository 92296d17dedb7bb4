#include "coordinator/cli/submit.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/system/console.hpp"
#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/counting.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/nth.hpp"
#include "coordinator/cli/orders.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/cli/surveys.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/scheduler/eligibility.hpp"

namespace primeherd {
namespace {

using Kind = Question::Kind;

constexpr u128 kHighestPriority = 1000;

void submit_sieve(Context& context, const Question& question, std::optional<u128> base) {
  Order order = sieve_order(question, base);
  order.task_size = context.task_size;
  submit_to_herd(context, order);
}

void submit_pi(Context& context) {
  const std::vector<u128> heights = read_heights(context);
  if (heights.size() > 1 && context.arguments.has("--name"))
    throw InputError("--name is for one job, and these are several");
  for (const u128 height : heights) {
    if (const auto base = plan_pi(context, height, Computer::herd).base) {
      submit_sieve(context, {.kind = Kind::pi, .last = height}, base->x);
    } else {
      submit_to_herd(context, count_order(context, height));
    }
  }
}

void submit_question(Context& context, Kind kind) {
  if (kind == Kind::pi) return submit_pi(context);
  const Question question = read_question(kind, context);
  // The job finds a table's base among the checkpoints.
  if (kind == Kind::table && question.format != TableFormat::bfile)
    base_for_table(context, question, Computer::herd);
  submit_sieve(context, question, std::nullopt);
}

void submit_nth(Context& context) {
  const u128 rank = read_rank(context);
  const auto base = plan_pi(context, guess_nth(context, rank), Computer::herd_without_audit).base;
  Order order = nth_order(context, rank, base);
  if (base) order.task_size = context.task_size;  // a count's tasks are not measured in integers
  submit_to_herd(context, order);
}

Command subcommand(Kind kind, const std::string& example) {
  return question_command(kind, "primeherd submit " + example,
                          [kind](Context& context) { submit_question(context, kind); });
}

}  // namespace

std::vector<Parameter> naming_parameters() {
  return {{"--name", "NAME", "What to call the job; it is accepted wherever an id is"},
          {"--priority", "N", "Jobs share the workers in proportion to this: 1 to 1000 (default: 1)"}};
}

std::pair<std::string, std::uint32_t> read_naming(const Context& context) {
  if (context.arguments.find("--name") == "") throw InputError("--name is empty");
  return {
      context.arguments.find("--name").value_or(""),
      static_cast<std::uint32_t>(context.arguments.number("--priority", 1, kHighestPriority).value_or(0))};
}

void submit_to_herd(Context& context, Order order) {
  // Two submissions are two jobs; the key only makes it safe to send the order twice.
  order.key = "submitted " + std::to_string(random_number());
  order.verify = context.verify;
  const auto kind = make_job_kind(order);
  std::tie(order.name, order.priority) = read_naming(context);
  const auto [job, is_new] = place_order(context, order);
  const std::string id = to_string(job);
  const bool is_served = FileLock::is_held(context.directory().serve_lock());
  // What `serve` would compute by itself within a minute is not left waiting for it.
  const bool computes_it =
      !is_served && order.kind != NthJob::kName &&
      suits_referee(*kind, context.sieve.threads, [](const Work& work) { return work.cost(); });
  if (!computes_it) announce_for_herd(context, job);
  console::note(context.with_state(
      fmt::format("{1}; `primeherd wait {0}` prints the answer.{2}", id,
                  is_new ? "Queued as job " + id : "Handed the unfinished job " + id + " to the herd",
                  is_served || computes_it ? "" : " It starts when `primeherd serve` is running.")));
  if (computes_it) await_job(context, job);
  console::print(context.json ? "{\"job\":" + id + "}\n" : id + '\n');
}

Command submit_command() {
  return {.name = "submit",
          .summary = "Queue a question for the workers, and print the job's id",
          .example = "primeherd wait \"$(primeherd submit pi 3e20)\"",
          .parameters = naming_parameters(),
          .subcommands = {subcommand(Kind::pi, "pi 3e20"), subcommand(Kind::count, "count 1e18 1e18+1e12"),
                          subcommand(Kind::lambda, "lambda 1 1e11"),
                          subcommand(Kind::table, "table 0 1e12 --step 1e9 --format csv"),
                          nth_question("primeherd submit nth 1e18", submit_nth),
                          tuplets_command("primeherd submit", submit_survey),
                          gaps_command("primeherd submit", submit_survey)}};
}

}  // namespace primeherd
