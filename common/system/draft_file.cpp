#include "common/system/draft_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <random>

namespace primeherd {
namespace {

bool name_unless_taken(const Path& draft, const Path& target) {
  if (link(draft.c_str(), target.c_str()) == 0 || errno == EEXIST) return true;
  // Not every file system has hard links.
  return renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, target.c_str(), RENAME_NOREPLACE) == 0 ||
         errno == EEXIST;
}

}  // namespace

DraftFile::DraftFile(Path target, mode_t mode) : target_(std::move(target)) {
  std::random_device random;
  do {
    draft_ = std::filesystem::absolute(target_).string() + ".draft-" + std::to_string(random());
    file_ = Descriptor(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
  } while (!file_ && errno == EEXIST);
  check(static_cast<bool>(file_));
}

DraftFile::~DraftFile() { unlink(draft_.c_str()); }

void DraftFile::write(std::string_view bytes) const { check(write_all(file_.get(), bytes)); }

void DraftFile::publish(IfPresent if_present) const {
  check(fsync(file_.get()) == 0);
  check(if_present == IfPresent::keep ? name_unless_taken(draft_, target_)
                                      : rename(draft_.c_str(), target_.c_str()) == 0);
  // A directory that may be written to but not read cannot be flushed.
  const Descriptor directory(open(draft_.parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  check(directory ? fsync(directory.get()) == 0 || errno == EINVAL : errno == EACCES);
}

void DraftFile::check(bool has_worked) const {
  if (!has_worked) throw_errno("cannot write " + target_.string());
}

}  // namespace primeherd
