#include <fmt/core.h>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/context.hpp"

namespace primeherd {
namespace {

void show_status(Context& context) {
  const auto id = context.arguments.has("JOB") ? std::optional(context.named_job().id) : std::nullopt;
  const view::Status status = context.control().status(id, true);
  std::string text = status.coordinator_up()
                         ? fmt::format("The coordinator is up at {}, with {}.\n", status.listen(),
                                       counted(status.workers(), "worker"))
                         : "The coordinator is down.\n";
  for (const view::Job& job : status.jobs()) {
    text += fmt::format("Job {}  {}  {}  {} {}\n", job.id(), job.question(), job.state(),
                        console::bar(job.fraction(), 20), format_share(job.fraction()));
    if (job.has_stall()) text += fmt::format("  {}; {}\n", job.why(), job.advice());
    for (const view::Event& event : job.events())
      text += fmt::format("  {} {}\n", event.time(), event.text());
  }
  context.print(status, text);
}

}  // namespace

Command status_command() {
  return {"status",
          "Show how far each job is",
          "primeherd status\nprimeherd status 1",
          {{"JOB", "", "Show this job alone, in detail"}},
          with_context(show_status)};
}

}  // namespace primeherd
