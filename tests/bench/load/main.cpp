#include "common/command/command.hpp"
#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "tests/bench/load/crowd.hpp"
#include "tests/bench/load/rows.hpp"
#include "tests/support/scratch.hpp"

namespace primeherd::load {
namespace {

constexpr const char* kMethod =
    "\nThe real `primeherd serve`, over loopback, with CURVE, signatures and `synchronous=FULL`. Times of\n"
    "commands are medians of nine. The crowds hold one trusted invite and make up plausible counts, so "
    "their\n"
    "jobs have `--verify none` or lie beyond the reach of an audit. Finished tasks are written straight "
    "into\n"
    "the store. Only the two one-thread workers sieve.\n";

std::uint64_t count_of(const Arguments& arguments, const std::string& name, const char* usual, u128 most) {
  const u128 count = parse_number(arguments.find(name).value_or(usual));
  if (count == 0 || count > most) throw InputError(name + " is from 1 to " + to_short_string(most));
  return static_cast<std::uint64_t>(count);
}

void measure(const Arguments& arguments) {
  const std::size_t row = arguments.choice("ROW", {"all", "1", "2", "3", "4", "5", "6", "7"});
  const std::uint64_t workers = count_of(arguments, "--workers", "1e4", 20'000);
  const std::uint64_t tasks = count_of(arguments, "--tasks", "1e7", power(10, 9));
  const auto duration = [&arguments](const char* usual) {
    return parse_duration(arguments.find("--duration").value_or(usual));
  };
  if (duration("1s") < Seconds{1}) throw InputError("--duration is at least 1 s");

  // Every state goes under one directory, so that Ctrl-C leaves no gigabytes behind.
  const testing::Scratch states;
  setenv("TMPDIR", states.path().c_str(), 1);
  const OnInterrupt on_interrupt([&states] {
    std::error_code ignored;
    std::filesystem::remove_all(states.path(), ignored);
    std::_Exit(kExitInterrupted);
  });

  const auto is_chosen = [row](std::size_t number) { return row == 0 || row == number; };
  console::print("| Case | Target | Measured |\n|---|---|---|\n");
  if (is_chosen(1)) measure_throughput(duration("8s"));
  if (is_chosen(2)) measure_latency(workers, duration("30s"));
  if (is_chosen(3)) measure_submit();
  if (is_chosen(4)) measure_history(tasks);
  if (is_chosen(5)) measure_efficiency(duration("5m"));
  if (is_chosen(6)) measure_redo(std::min<std::uint64_t>(tasks, 1'000'000));
  if (is_chosen(7)) measure_reuse();
  console::print(kMethod);
}

}  // namespace
}  // namespace primeherd::load

int main(int argc, char** argv) {
  using namespace primeherd;
  load::play_if_child(argc, argv);
  const Command program{
      "load",
      "Measures a coordinator at scale, and prints a Markdown table.",
      "./dev load 2\n./dev load 5 --duration 20s",
      {{"ROW", "",
        "1 results a second, 2 many workers, 3 submit, 4 a long history, 5 real workers, 6 a redo, 7 reuse; "
        "or all"},
       {"--duration", "TIME", "How long row 1, 2 or 5 is measured (default: 8s, 30s, 5m)"},
       {"--workers", "N", "In row 2 (default: 1e4)"},
       {"--tasks", "N", "The longest history of row 4 (default: 1e7, which takes 6 GB of disk)"}},
      load::measure};
  return run_program(program, argc, argv);
}
