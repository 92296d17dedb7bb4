#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/herd/status_watch.hpp"

namespace primeherd {
namespace {

void show_status(Invocation& context) {
  if (!context.arguments.has("--watch")) context.read_only();  // a copy would never change
  StatusSource source(context);
  if (context.arguments.has("--watch")) return watch_status(context, source);
  const auto status = source.fetch(Flag(), ControlClient::OnSilence::fail);
  context.print(status.value_or(view::Status()),
                screen::render(source.text(status, {screen::output_width()})));
}

}  // namespace

Command status_command() {
  return {"status",
          "Show how far each job is, when it will end, and what holds it up",
          "primeherd status\nprimeherd status 1 --watch",
          {{"JOB", "", "Show this job alone, with its tasks, audits and events"},
           {"--watch", "", "Keep it up to date, until q, Ctrl-C or the end of JOB"}},
          with_invocation(show_status)};
}

}  // namespace primeherd
