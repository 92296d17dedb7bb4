#include "common/system/temporary.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace primeherd {

Path temporary_directory() {
  const char* directory = std::getenv("TMPDIR");
  return directory != nullptr && *directory != '\0' ? directory : "/tmp";
}

void HeldText::add(std::string_view text) {
  if (!rest_ && start_.size() + text.size() <= memory_bytes_) {
    start_ += text;
    return;
  }
  if (!rest_) {
    std::string name = temporary_directory() / "primeherd-XXXXXX";
    rest_ = Descriptor(mkostemp(name.data(), O_CLOEXEC));
    check(rest_ && unlink(name.c_str()) == 0);
  }
  check(write_all(rest_.get(), text));
}

void HeldText::replay(const std::function<void(std::string_view)>& sink) const {
  sink(start_);
  if (!rest_) return;
  check(lseek(rest_.get(), 0, SEEK_SET) == 0);
  read_to_end(rest_.get(), "the output that was kept in " + temporary_directory().string(), sink);
}

void HeldText::check(bool has_worked) const {
  if (has_worked) return;
  throw_errno("cannot keep the output in " + temporary_directory().string() + " (TMPDIR chooses the place)");
}

}  // namespace primeherd
