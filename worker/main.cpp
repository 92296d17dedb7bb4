#include <fmt/format.h>

#include <future>

#include "common/command/machine_options.hpp"
#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/system/console.hpp"
#include "common/system/resources.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "common/system/text_file.hpp"
#include "worker/display.hpp"
#include "worker/self_check.hpp"

namespace primeherd {
namespace {

/// An error does not name the option: it speaks of the token anyway, and primeherd-ssh and primeherd-slurm
/// show it to users who typed no such option.
std::optional<Token> given_token(const Arguments& arguments) {
  // A file first: it is the more deliberate, where PRIMEHERD_JOIN may be left over in the environment.
  const bool is_in_file = arguments.has("--join-file");
  const std::string option = is_in_file ? "--join-file" : "--join";
  if (!arguments.has(option)) return std::nullopt;
  try {
    if (!is_in_file) return parse_token(arguments[option]);
    if (auto token = read_token_file(arguments[option])) return token;
    throw InputError("there is no token file " + arguments[option]);
  } catch (const InputError& error) {
    throw InputError(arguments.with_origin(option, error.what()));
  }
}

/// The value is often copied from a Slurm script, or from squeue.
std::optional<Seconds> time_limit(const Arguments& arguments) {
  const std::string text = lower_case(trim(arguments.find("--time-limit").value_or("")));
  if (text == "unlimited" || text == "infinite") return std::nullopt;
  const std::optional<Seconds> limit = arguments.read("--time-limit", parse_duration);
  if (limit && limit->count() > 0 && text.find_first_not_of("0123456789.") == std::string::npos) {
    console::warn(arguments.with_origin(
        "--time-limit",
        fmt::format(
            "--time-limit {0} means {0} seconds, though Slurm would read minutes; write {0}s or {0}m.",
            text)));
  }
  return limit;
}

const char* explain(Worker::Ending ending) {
  switch (ending) {
    case Worker::Ending::time_limit: return "The time limit is reached";
    case Worker::Ending::idle: return "No work is left";
    case Worker::Ending::out_of_touch: return "No work could be had from the coordinator";
    default: return "Stopped";
  }
}

/// Ends the process as soon as the lease is handed back. An orderly end would wait for threads that a busy
/// machine hardly ever runs, and all that matters is on disk.
[[noreturn]] void run_and_exit(Worker& worker, const Display& display) {
  const Worker::Ending ending = worker.run();
  console::log(fmt::format("{}. Contributed {}.", explain(ending), display.contribution()));
  console::show_progress("");
  std::_Exit(0);
}

void remember(const Home& home, const Token& token) try {
  home.remember(token);
} catch (const std::system_error& error) {
  console::log_trouble(std::string(error.what()) + "; the next start needs the token again");
}

void work(const Arguments& arguments) {
  // Until the worker exists there is nothing to hand back, and being told to stop is no failure.
  const OnInterrupt early_stop([] { std::_Exit(0); });
  WorkerOptions options{.name = arguments.find("--name").value_or(host_name()),
                        .sieve = sieve_options(arguments),
                        .idle_priority = arguments.choice("--priority", {"idle", "normal"}) == 0,
                        .time_limit = time_limit(arguments),
                        .idle_exit = arguments.read("--idle-exit", parse_duration)};
  if (arguments.has("--name") && options.name.size() > kMaxNameBytes) {
    arguments.refuse("--name", fmt::format("--name is longer than {} bytes", kMaxNameBytes));
  }
  std::optional<Token> token = given_token(arguments);
  Home home(state_directory(arguments) / "worker");
  if (!token) token = home.remembered_token();
  if (!token) throw InputError("no token: get one from `primeherd invite NAME`, and pass it with --join");
  // It takes the place of another only once it has been let in, so that a slip loses no good one.
  if (!home.has_token()) remember(home, *token);
  home.open_spool(fingerprint(transport_key_of(token->invite)));
  options.destination = {Destination::Remote{token->address, token->coordinator, token->invite}, "",
                         kMaxMessageBytes};
  options.coordinator = token->coordinator;

  check_kernels(options.sieve);
  console::log(fmt::format("Working for {} with {}, {} MiB and {}; this machine is {}.",
                           to_string(token->address), counted(options.sieve.threads, "thread"),
                           options.sieve.memory_bytes >> 20, vector_target(),
                           fingerprint(home.key().public_key())));

  Display display([&] { remember(home, *token); });
  Worker worker(options, home, display);
  const OnInterrupt stop([&worker] { worker.stop(); });
  // The thread that talks to the coordinator keeps its priority: it needs next to no time, but needs it
  // punctually. This one is lowered so that ps and top show the priority at which the sieve runs.
  auto session = std::async(std::launch::async, [&] { run_and_exit(worker, display); });
  if (options.idle_priority) lower_priority();
  session.get();
}

Command program() {
  Command command{
      "primeherd-worker",
      "Counts primes for a primeherd coordinator.",
      "primeherd-worker --join \"$(primeherd invite attic --trusted)\"\n"
      "primeherd-worker --join-file token --threads 2 --time-limit 8h",
      {{"--join", "TOKEN", "The token from `primeherd invite`; later starts remember it", Parameter::setting},
       {"--join-file", "FILE", "Read the token from a file, or from - for standard input",
        Parameter::setting},
       {"--name", "NAME", "What the coordinator calls this machine (default: its host name)",
        Parameter::setting},
       {"--priority", "idle|normal", "idle, the default, yields to all other programs", Parameter::setting},
       {"--time-limit", "TIME", "Exit after this long, such as 90m, 1h30m or 1-00:00:00", Parameter::setting},
       {"--idle-exit", "TIME", "Exit after this long without work that it could do", Parameter::setting}},
      work};
  for (const Parameter& parameter : machine_parameters()) command.parameters.push_back(parameter);
  return command;
}

}  // namespace
}  // namespace primeherd

int main(int argc, char** argv) { return primeherd::run_program(primeherd::program(), argc, argv); }
