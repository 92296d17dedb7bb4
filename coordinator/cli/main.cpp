#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/hints.hpp"
#include "coordinator/cli/questions/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"

int main(int argc, char** argv) {
  using namespace primeherd;
  std::vector<Command> commands = question_commands();
  const auto add = [&commands](const std::vector<Command>& more) {
    commands.insert(commands.end(), more.begin(), more.end());
  };
  add({primes_command(), next_command(), prev_command(), serve_command(), invite_command(), submit_command(),
       wait_command(), status_command(), jobs_command(), workers_command()});
  add(steering_commands());
  add({checkpoint_command(), export_command(), verify_command(), backup_command(), restore_command()});
  const Command program{
      .name = "primeherd",
      .summary =
          "Exact prime counting, on one machine or many. Write numbers as 1_000_000, 2.5e15 or 2^64-1e9.",
      .example = "primeherd pi 3e18\nprimeherd table 0 1e10 --step 1e9",
      .parameters = shared_parameters(),
      .subcommands = commands,
      .hint = hint_for};
  return run_program(program, argc, argv);
}
