#pragma once

#include "common/command/command.hpp"
#include "coordinator/checkpoints/planner.hpp"
#include "coordinator/cli/job_index.hpp"
#include "coordinator/cli/state_copy.hpp"
#include "coordinator/server/client/control_client.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// The flags that every command takes.
std::vector<Parameter> shared_parameters();

/// One command's shared flags, and its ways into the state. The state is touched only when first needed.
class Context {
 public:
  /// Throws InputError if a shared flag is bad.
  explicit Context(const Arguments& given);

  const Arguments& arguments;
  const SieveOptions sieve;
  const Planner planner{sieve};
  const Verify verify;
  /// 0 adapts.
  const u128 task_size;
  const bool json;

  [[nodiscard]] StateDirectory directory() const;
  /// For a command that changes nothing, before it touches the state: on a full or read-only disk, all that
  /// follows reads a copy.
  void read_only() { copy_ = StateCopy::if_unwritable(directory()); }
  ControlClient& control();
  /// To read with. Creates the state if there is none.
  const Store& store();
  /// Null if there is no state yet.
  const Store* existing_store();
  Checkpoints checkpoints() { return Checkpoints(existing_store()); }
  /// For a short question, which needs no state: if that cannot be read, says so once, and gives the built-in
  /// checkpoints alone.
  Checkpoints checkpoints_if_readable();
  /// As `JobIndex` finds them. None if there is no state yet.
  std::vector<Job> unfinished_jobs_asking(const std::string& question);

  /// By its id or its name. Throws InputError if there is no such job, or if it was deleted and
  /// `even_deleted` is false.
  Job find_job(const std::string& text, bool even_deleted = false);
  /// The JOB argument.
  Job named_job() { return find_job(arguments["JOB"]); }
  /// The text, with --state added to each command that it quotes, if that option was typed.
  [[nodiscard]] std::string with_state(const std::string& advice) const;
  /// Prints the message under --json, and otherwise the text.
  void print(const google::protobuf::Message& message, const std::string& text) const;
  /// The summary goes to standard error, and under --json the whole to standard output.
  void report(const std::string& summary, view::Change change = {}) const;

 private:
  JobIndex jobs_;
  bool is_unreadable_ = false;
  std::unique_ptr<StateCopy> copy_;
  std::optional<ControlClient> control_;
  /// Closed first, so that a writer in this process is the last to close, and tidies the log away.
  std::unique_ptr<Store> store_;
};

/// A command's body that takes a Context.
std::function<void(const Arguments&)> with_context(std::function<void(Context&)> body);

}  // namespace primeherd
