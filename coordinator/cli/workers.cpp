#include <fmt/core.h>

#include "common/system/text.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/context.hpp"

namespace primeherd {
namespace {

void show_workers(Context& context) {
  const view::Workers workers = context.control().workers();
  std::string text;
  for (const view::Worker& worker : workers.workers()) {
    text += fmt::format("{}  {}  {}  {}\n", worker.volunteer(), worker.host(), format_share(worker.share()),
                        worker.standing());
  }
  context.print(workers, text);
}

}  // namespace

Command workers_command() {
  return {
      "workers", "List the machines and their standing", "primeherd workers", {}, with_context(show_workers)};
}

}  // namespace primeherd
