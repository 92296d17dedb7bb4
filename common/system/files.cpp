#include "common/system/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include "common/numbers/integer.hpp"

#include "common/numbers/input_error.hpp"
#include "common/system/draft_file.hpp"
#include "common/system/paths.hpp"

namespace primeherd {
namespace {

flock whole_file() { return {.l_type = F_WRLCK, .l_whence = SEEK_SET}; }

}  // namespace

Path default_state_directory() {
  if (const char* base = std::getenv("XDG_STATE_HOME"); base != nullptr && *base == '/') {
    return Path(base) / "primeherd";
  }
  if (const char* home = std::getenv("HOME"); home != nullptr && *home != '\0') {
    return Path(home) / ".local/state/primeherd";
  }
  throw InputError("HOME is not set, so there is no default state directory; name one with --state");
}

void prepare_state_directory(const Path& directory) {
  std::error_code error;
  if (std::filesystem::create_directories(directory, error)) chmod(directory.c_str(), S_IRWXU);
  if (!error && access(directory.c_str(), W_OK | X_OK) != 0) error.assign(errno, std::generic_category());
  if (error) {
    throw UnusableStateDirectory("cannot write to the state directory " + directory.string() + ": " +
                                 error.message() + "; name another with --state");
  }
}

std::optional<std::string> read_file(const Path& path, std::size_t limit) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file && errno == ENOENT) return std::nullopt;
  if (!file) throw_errno("cannot read " + path.string());
  const auto check_size = [&](std::size_t size) {
    if (size > limit) throw InputError(path.string() + " is larger than " + std::to_string(limit) + " bytes");
  };
  std::string bytes;
  if (struct stat status{}; fstat(file.get(), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size);
    bytes.reserve(status.st_size);
  }
  read_to_end(file.get(), path.string(), [&](std::string_view piece) {
    check_size(bytes.size() + piece.size());
    bytes += piece;
  });
  return bytes;
}

void write_file_durably(const Path& path, std::string_view bytes, IfPresent if_present) {
  const DraftFile draft(path);
  draft.write(bytes);
  draft.publish(if_present);
}

std::optional<FileLock> FileLock::try_acquire(const Path& path) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (!file) throw_errno("cannot open " + path.string());
  flock range = whole_file();
  if (fcntl(file.get(), F_OFD_SETLK, &range) == 0) {
    const std::string process = std::to_string(getpid());
    if (ftruncate(file.get(), 0) == 0)
      static_cast<void>(write_all(file.get(), process));  // only for messages
    return FileLock(std::move(file));
  }
  if (errno != EAGAIN && errno != EACCES) throw_errno("cannot lock " + path.string());
  return std::nullopt;
}

std::optional<int> FileLock::holder(const Path& path) {
  const auto process = from_decimal(read_file(path, 64).value_or(""));
  return process ? std::optional(static_cast<int>(*process)) : std::nullopt;
}

bool FileLock::is_held(const Path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  flock range = whole_file();
  return file && fcntl(file.get(), F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

}  // namespace primeherd
