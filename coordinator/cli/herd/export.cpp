#include <fcntl.h>
#include <unistd.h>

#include <fstream>

#include "common/numbers/input_error.hpp"
#include "common/system/console.hpp"
#include "common/system/draft_file.hpp"
#include "common/system/listing.hpp"
#include "common/system/signals.hpp"
#include "common/system/temporary.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/jobs/lines.hpp"
#include "coordinator/ledger/format.hpp"
#include "coordinator/ledger/writer.hpp"

namespace primeherd {
namespace {

/// An earlier ledger is replaced. Anything else is more likely a slip.
void refuse_to_lose(const Path& target) {
  if (!std::filesystem::is_regular_file(target) || std::filesystem::is_empty(target)) return;
  std::string start(kLedgerStart.size(), '\0');
  std::ifstream(target).read(start.data(), static_cast<std::streamsize>(start.size()));
  if (start != kLedgerStart)
    throw InputError(target.string() + " exists and is no ledger; name another file");
}

/// Writes the ledger to a sink, and reads the database for as long as that takes.
using Producer = std::function<void(const TextSink&)>;

/// The database's log cannot shrink while it is read, and a pipe may take for ever, as under `less`. So the
/// ledger is made whole before its first byte goes out.
HeldText hold(const Producer& produce) {
  HeldText ledger;
  produce([&ledger](std::string_view text) { ledger.add(text); });
  return ledger;
}

/// A pipe, a device or a link is written as it is. Any other file appears whole or not at all.
void write_to(const Path& target, const Producer& produce) {
  refuse_to_lose(target);
  if (const auto status = std::filesystem::symlink_status(target);
      !exists(status) || is_regular_file(status)) {
    const DraftFile draft(target, DEFFILEMODE);
    const BeforeAbruptExit leave_nothing([&draft] { unlink(draft.path().c_str()); });
    produce([&draft](std::string_view text) { draft.write(text); });
    return draft.publish();
  }
  const HeldText ledger = hold(produce);
  const Descriptor file(open(target.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE));
  const auto check = [&target](bool has_worked) {
    if (!has_worked) throw_errno("cannot write " + target.string());
  };
  check(static_cast<bool>(file));
  ledger.replay([&](std::string_view text) { check(write_all(file.get(), text)); });
}

void require_done(const Job& job) {
  if (job.state == Job::State::done) return;
  const std::string id = to_string(job.id);
  throw InputError("job " + id +
                   (job.state == Job::State::cancelled ? " was cancelled, so it has no ledger"
                    : job.state == Job::State::failed
                        ? " has failed, so it has no ledger"
                        : " is not done yet; `primeherd wait " + id + "` waits"));
}

void export_ledger(Invocation& context) {
  context.read_only();
  const JobId id = context.named_job().id;
  const Store& store = context.store();
  const Identity identity(store.seed());
  const Producer produce = [&](const TextSink& sink) {
    const Store::Snapshot snapshot(store);
    const Job job = store.job(id).value();
    require_done(job);
    write_ledger(store, job, identity, sink);
  };
  const std::string signer = "signed by " + fingerprint(identity.ledger_key().public_key());

  const std::string target =
      context.arguments.find("--output")
          .value_or(isatty(STDOUT_FILENO) != 0 ? "job-" + to_string(id) + ".ledger" : "-");
  if (target == "-") {
    Listing output("the ledger");
    hold(produce).replay([&output](std::string_view text) { output.write(text); });
    return console::note("The ledger of job " + to_string(id) + " is " + signer + ".");
  }
  write_to(target, produce);
  context.report("Wrote " + target + ", " + signer + ". `primeherd verify " + target +
                 "` checks it anywhere.");
}

}  // namespace

Command export_command() {
  return {"export",
          "Write a finished job's signed results as a ledger that anyone can check",
          "primeherd export 1 > job-1.ledger",
          {{"JOB", "", "The id or name of a job that is done", Parameter::required},
           {"--output", "FILE", "Where to write (default: standard output; on a terminal, job-N.ledger)"}},
          with_invocation(export_ledger)};
}

}  // namespace primeherd
