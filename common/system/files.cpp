#include "common/system/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include "common/numbers/input_error.hpp"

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
    throw std::runtime_error("cannot write to the state directory " + directory.string() + ": " +
                             error.message() + "; name another with --state");
  }
}

std::optional<std::string> read_file(const Path& path, std::size_t limit) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file && errno == ENOENT) return std::nullopt;
  if (!file) throw_errno("cannot read " + path.string());
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const ssize_t count = read(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) throw_errno("cannot read " + path.string());
    bytes.append(buffer.data(), static_cast<std::size_t>(count));
    if (bytes.size() > limit) {
      throw InputError(path.string() + " is larger than " + std::to_string(limit) + " bytes");
    }
  }
  return bytes;
}

void write_file_durably(const Path& path, std::string_view bytes, IfPresent if_present) {
  std::string draft = path.string() + ".draft-XXXXXX";
  const Descriptor file(mkostemp(draft.data(), O_CLOEXEC));
  if (!file) throw_errno("cannot write " + path.string());
  const auto publish = [&] {
    if (if_present == IfPresent::replace) return rename(draft.c_str(), path.c_str()) == 0;
    if (link(draft.c_str(), path.c_str()) == 0 || errno == EEXIST) return true;
    // Not every file system has hard links.
    return renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, path.c_str(), RENAME_NOREPLACE) == 0 ||
           errno == EEXIST;
  };
  const bool written = write_all(file.get(), bytes) && fsync(file.get()) == 0 && publish();
  const int cause = errno;
  unlink(draft.c_str());
  errno = cause;
  if (!written) throw_errno("cannot write " + path.string());
  sync_to_disk(std::filesystem::absolute(path).parent_path());
}

void sync_to_disk(const Path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file || (fsync(file.get()) != 0 && errno != EINVAL)) throw_errno("cannot flush " + path.string());
}

std::optional<FileLock> FileLock::try_acquire(const Path& path) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (!file) throw_errno("cannot open " + path.string());
  flock range = whole_file();
  if (fcntl(file.get(), F_OFD_SETLK, &range) == 0) return FileLock(std::move(file));
  if (errno != EAGAIN && errno != EACCES) throw_errno("cannot lock " + path.string());
  return std::nullopt;
}

bool FileLock::is_held(const Path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  flock range = whole_file();
  return file && fcntl(file.get(), F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

}  // namespace primeherd
