#include "common/numbers/input_error.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/store/copy.hpp"

namespace primeherd {
namespace {

void back_up(Invocation& context) {
  const Path target = context.arguments["FILE"];
  const Path database = context.directory().database();
  std::error_code missing;
  if (!std::filesystem::exists(database, missing))
    throw InputError("there is no state in " + context.directory().root().string());
  if (std::filesystem::equivalent(target, database, missing))
    throw InputError(target.string() + " is the live database");
  // An earlier backup is replaced, in one step. Anything else is more likely a slip.
  if (std::filesystem::exists(target) &&
      (std::filesystem::exists(target.string() + "-wal") || !is_our_database(target))) {
    throw InputError(target.string() + " exists and is no backup; name another file");
  }
  copy_database(database, target);
  context.report("Copied the state to " + target.string() +
                 ". It holds the coordinator's keys; keep it private.");
}

void restore(Invocation& context) {
  const Path source = context.arguments["FILE"];
  const StateDirectory directory = context.directory();
  if (!std::filesystem::exists(source)) throw InputError("there is no file " + source.string());
  if (!is_our_database(source))
    throw InputError(source.string() + " is no backup that this version can read");
  directory.prepare();
  const auto lock = FileLock::try_acquire(directory.writer_lock());
  if (!lock)
    throw std::runtime_error("a primeherd is running on " + directory.root().string() + "; stop it first");
  if (std::filesystem::exists(directory.database())) {
    throw InputError(directory.database().string() + " exists; move it away, or name another --state");
  }
  copy_database(source, directory.database());
  context.report("Restored " + directory.root().string() + ". Work since the backup is done again.");
}

}  // namespace

Command backup_command() {
  return {"backup",
          "Copy the state to one file, while it is in use",
          "primeherd backup herd.backup",
          {{"FILE", "", "Where to write; an earlier backup there is replaced", Parameter::required}},
          with_invocation(back_up)};
}

Command restore_command() {
  return {"restore",
          "Fill an empty state directory from a backup",
          "primeherd restore herd.backup --state restored",
          {{"FILE", "", "What `backup` wrote", Parameter::required}},
          with_invocation(restore)};
}

}  // namespace primeherd
