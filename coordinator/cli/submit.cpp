#include <fmt/core.h>

#include "common/system/console.hpp"
#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

using Kind = Question::Kind;

void warn_of_twin(Context& context, const Question& question) {
  if (context.existing_store() == nullptr) return;
  for (const Job& job : context.store().jobs()) {
    if (job.is_over() || job.local || job.question != question) continue;
    return console::warn(
        "Job " + to_string(job.id) +
        " asks this already, and shares no work with the new one; `primeherd cancel` ends either.");
  }
}

void queue(Context& context, Kind kind) {
  // Every submission is a job of its own; the key only makes it safe to send the order twice.
  Order order{"submitted " + std::to_string(random_number()), read_question(kind, context), std::nullopt,
              context.verify, context.task_size};
  if (kind == Kind::pi) {
    order.base = base_for_pi(context, order.question.last, Siever::herd).x;
  } else {
    announce_if_long(context, order.question);
  }
  // The job finds a table's base among the checkpoints.
  if (kind == Kind::table) base_for_table(context, order.question, Siever::herd);

  warn_of_twin(context, order.question);
  const std::string id = to_string(submit_order(context, order));
  const bool is_served = FileLock::is_held(context.directory().serve_lock());
  console::note(fmt::format("Queued as job {0}; `primeherd wait {0}` prints the answer.{1}", id,
                            is_served ? "" : " It starts when `primeherd serve` is running."));
  console::print(context.json ? "{\"job\":" + id + "}\n" : id + '\n');
}

Command submit_question(Kind kind, const std::string& example) {
  return question_command(kind, "primeherd submit " + example,
                          [kind](Context& context) { queue(context, kind); });
}

}  // namespace

Command submit_command() {
  return {.name = "submit",
          .summary = "Queue a question for the workers, and print the job's id",
          .example = "primeherd wait \"$(primeherd submit pi 1e12 --from 0)\"",
          .subcommands = {submit_question(Kind::pi, "pi 1e12 --from 0"),
                          submit_question(Kind::count, "count 1e18 1e18+1e12"),
                          submit_question(Kind::lambda, "lambda 1 1e11"),
                          submit_question(Kind::table, "table 0 1e12 --step 1e9 --format csv")}};
}

}  // namespace primeherd
