#include "common/numbers/input_error.hpp"
#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/monitor/web/web_monitor.hpp"
#include "coordinator/server/client/local_worker.hpp"
#include "coordinator/server/client/writer_process.hpp"
#include "coordinator/server/server.hpp"

namespace primeherd {
namespace {

constexpr Seconds kUsualHandover{2};
constexpr Seconds kHandoverPatience{30};

/// A passing command that writes the database steps aside when it sees the other lock taken.
FileLock await_writer_lock(const StateDirectory& directory, const Flag& stop) {
  const Seconds start = steady_now();
  for (bool has_warned = false; steady_now() < start + kHandoverPatience;) {
    if (auto lock = FileLock::try_acquire(directory.writer_lock())) return std::move(*lock);
    if (stop.wait(Seconds{0.005})) throw Interrupted("");
    if (has_warned || steady_now() < start + kUsualHandover) continue;
    console::warn("Waiting for " + WriterProcess(directory).text + ".");
    has_warned = true;
  }
  throw std::runtime_error("cannot take over from " + WriterProcess(directory).text);
}

std::optional<Seconds> lease_time_of(const Arguments& arguments) {
  const std::optional<Seconds> time = arguments.read("--lease-time", parse_duration);
  if (time && *time < Seconds{1}) arguments.refuse("--lease-time", "--lease-time must be at least 1 s");
  return time;
}

void serve(Invocation& context) {
  const auto lease_time = lease_time_of(context.arguments);
  const Address address =
      context.arguments.read("--listen", [](const std::string& text) { return parse_address(text); })
          .value_or(parse_address("*"));
  const auto web_address = context.arguments.read("--http", parse_web_address);
  const StateDirectory directory = context.directory();
  directory.prepare();
  const auto only_one = FileLock::try_acquire(directory.serve_lock());
  if (!only_one) throw std::runtime_error("a coordinator is already running on " + directory.root().string());

  const Flag stop;
  const OnInterrupt on_interrupt([&stop] { stop.raise(); });
  Server server(directory, await_writer_lock(directory, stop), {address, lease_time});
  std::optional<WebMonitor> web;
  if (web_address) web.emplace(directory, *web_address, stop);
  // It should not slow the server beside it, but jobs wait for it, so a busy machine must not starve it.
  const LocalWorker referee(directory, server.transport_key(), context.sieve, std::nullopt,
                            LocalWorker::Priority::reduced);

  console::log("Listening on " + to_string(server.address()) + ", with the state in " +
               directory.root().string() + ".");
  if (web) console::log("The web page is at http://" + to_string(web->address()) + "/");
  console::log("Ledgers are signed by " + server.ledger_fingerprint() + ".");
  server.run(stop);
  console::log("Stopped. Jobs go on when it starts again.");
}

}  // namespace

Command serve_command() {
  return {
      "serve",
      "Run the coordinator",
      "primeherd serve\nprimeherd serve --listen 127.0.0.1:6161 --http 127.0.0.1:6162",
      {{"--listen", "HOST:PORT", "Where workers connect (default: *:6161)", Parameter::setting},
       {"--http", "HOST:PORT", "Serve a read-only web page and /metrics; a bare port is on loopback",
        Parameter::setting},
       {"--lease-time", "TIME",
        "A task goes to another worker after this long without progress (default: 60s)", Parameter::setting}},
      with_invocation(serve)};
}

}  // namespace primeherd
