#include "common/system/console.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

void wait_for_job(Context& context) {
  const Job job = context.named_job();
  const TableFormat format = format_of(context).value_or(job.question.format);
  const Outcome outcome = follow_job(context, job.id, format, nullptr);
  if (job.question.kind == Question::Kind::pi && outcome.footing && outcome.footing->base) {
    console::note("Sieved from the checkpoint " + to_string(*outcome.footing->base) + ".");
  }
  print_outcome(context, outcome);
}

}  // namespace

Command wait_command() {
  return {"wait",
          "Show a job's progress, then print its answer",
          "primeherd wait 1",
          {{"JOB", "", "The id that `submit` printed", Parameter::required},
           {"--format", "tsv|csv|json", "For a table; the default is what was submitted"}},
          with_context(wait_for_job)};
}

}  // namespace primeherd
