#include "coordinator/runner/state_copy.hpp"

#include <fmt/format.h>

#include "common/system/disk.hpp"
#include "common/system/temporary.hpp"
#include "coordinator/store/copy.hpp"

namespace primeherd {
namespace {

Path new_private_directory(const Path& parent) {
  std::string name = parent / "primeherd-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw_errno("cannot copy the state to " + parent.string() + " (TMPDIR chooses the place)");
  return name;
}

}  // namespace

std::unique_ptr<StateCopy> StateCopy::if_unwritable(const StateDirectory& state, Audience& audience) {
  std::error_code unreachable;
  if (!std::filesystem::exists(state.database(), unreachable)) return nullptr;
  // A running writer has made all the files that a reader needs.
  if (FileLock::is_held(state.writer_lock())) return nullptr;
  const auto cause = why_unwritable(state.root());
  if (!cause) return nullptr;

  // The temporary directory is often on the same disk as the state. /dev/shm never is.
  auto copy = std::make_unique<StateCopy>(why_unwritable(temporary_directory()) ? Path("/dev/shm")
                                                                                : temporary_directory());
  audience.warn(fmt::format("No job can run in {}, since {}. Reading a copy of the state in {}.",
                            state.root().string(), *cause, copy->root_.string()));
  copy_database(state.database(), copy->directory().database());
  return copy;
}

StateCopy::StateCopy(const Path& parent) : root_(new_private_directory(parent)) {}

StateCopy::~StateCopy() { remove(); }

void StateCopy::remove() const {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

}  // namespace primeherd
