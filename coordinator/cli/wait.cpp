#include "common/system/console.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

void wait_for_job(Context& context) {
  const Outcome outcome = follow_job(context, context.named_job().id, format_of(context), nullptr);
  if (outcome.sieved && outcome.sieved->question.kind == Question::Kind::pi && outcome.report.checkpoint) {
    console::note((outcome.sieved->range.empty() ? "From the checkpoint " : "Sieved from the checkpoint ") +
                  to_string(*outcome.report.checkpoint) + ".");
  }
  print_outcome(context, outcome);
}

}  // namespace

Command wait_command() {
  return {"wait",
          "Show a job's progress, then print its answer",
          "primeherd wait 1",
          {{"JOB", "", "The id that `submit` printed, or the job's name", Parameter::required},
           {"--timeout", "TIME", "Give up after this long, with status 124; the job goes on"},
           {"--format", "tsv|csv|json|bfile", "For a table; the default is what was submitted"}},
          with_context(wait_for_job)};
}

}  // namespace primeherd
