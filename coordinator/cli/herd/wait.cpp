#include "common/system/console.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/answer.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/runner/follow.hpp"
#include "coordinator/runner/question.hpp"

namespace primeherd {
namespace {

void wait_for_job(Invocation& context) {
  const Job job = context.named_job();
  const Outcome outcome = follow_job(context, job.id, job, format_of(context), nullptr);
  if (!outcome.route.empty()) console::note(outcome.route);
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
          with_invocation(wait_for_job)};
}

}  // namespace primeherd
