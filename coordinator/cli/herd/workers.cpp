#include "common/system/listing.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/herd/status_source.hpp"
#include "coordinator/monitor/screen/workers_text.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kRowsShown = 40;

void show_workers(Invocation& context) {
  context.read_only();
  const std::size_t width = screen::output_width();
  if (!has_state(context.directory()))
    return context.print(view::Workers(), screen::render(no_state_text(context.directory(), width)));
  control::Request request;
  request.mutable_workers();
  const view::Workers workers =
      context.control().call(request, Flag(), ControlClient::OnSilence::fail).workers();
  const std::size_t limit = context.arguments.has("--all") ? screen::kUnlimited : kRowsShown;
  if (context.json) return context.print(workers, "");
  Listing("the list of workers").write(screen::render(screen::workers_text(workers, width, limit)));
}

}  // namespace

Command workers_command() {
  return {"workers",
          "List the machines, their speed and their standing",
          "primeherd workers\nprimeherd workers --all",
          {{"--all", "", "List every machine, not only the first " + std::to_string(kRowsShown)}},
          with_invocation(show_workers)};
}

}  // namespace primeherd
