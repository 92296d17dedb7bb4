#pragma once

#include "common/command/command.hpp"
#include "coordinator/checkpoints/planner.hpp"
#include "coordinator/runner/audience.hpp"
#include "coordinator/runner/job_index.hpp"
#include "coordinator/runner/state_copy.hpp"
#include "coordinator/server/client/control_client.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// One command's options, its audience, and its ways into the state. The state is touched only when first
/// needed.
class Context {
 public:
  /// Both outlive it. Throws InputError if a shared flag is bad.
  Context(const Arguments& given, Audience& listening);

  const Arguments& arguments;
  Audience& audience;
  const SieveOptions sieve;
  const Planner planner{sieve};
  const Verify verify;
  /// 0 adapts.
  const u128 task_size;
  const bool json;

  [[nodiscard]] StateDirectory directory() const;
  /// For a command that changes nothing, before it touches the state: on a full or read-only disk, all that
  /// follows reads a copy.
  void read_only() { copy_ = StateCopy::if_unwritable(directory(), audience); }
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

  /// The text, with --state added to each command that it quotes, if that option was typed.
  [[nodiscard]] std::string with_state(const std::string& advice) const;

 private:
  JobIndex jobs_;
  bool is_unreadable_ = false;
  std::unique_ptr<StateCopy> copy_;
  std::optional<ControlClient> control_;
  /// Closed first, so that a writer in this process is the last to close, and tidies the log away.
  std::unique_ptr<Store> store_;
};

}  // namespace primeherd
