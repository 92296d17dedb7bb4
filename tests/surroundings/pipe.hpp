#pragma once

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "tests/support/site.hpp"

namespace primeherd::testing {

/// A pipe that is read only when the test says so, as under `less`.
class StalledPipe {
 public:
  explicit StalledPipe(const Site& site) : path_(site.scratch / "pipe") {
    if (mkfifo(path_.c_str(), S_IRUSR | S_IWUSR) != 0) throw_errno("cannot make " + path_);
    reader_ = Descriptor(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  }

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Starts `primeherd` with its standard output in the pipe.
  [[nodiscard]] std::unique_ptr<Process> start(const Site& site, const std::string& line) const {
    return std::make_unique<Process>(
        Words{"sh", "-c", R"(exec "$@" >"$0")", path_, program("primeherd")} + split(line),
        site.environment + Words{"PRIMEHERD_STATE=" + site.state()});
  }

  /// A pipe holds 64 KiB in pages, which a writer need not fill.
  [[nodiscard]] bool is_nearly_full() const {
    int bytes = 0;
    return ioctl(reader_.get(), FIONREAD, &bytes) == 0 && bytes > 32 << 10;
  }

  /// All that is written until the writer closes it.
  [[nodiscard]] std::string drain() const {
    fcntl(reader_.get(), F_SETFL, 0);
    std::string text;
    read_to_end(reader_.get(), path_, [&text](std::string_view piece) { text += piece; });
    return text;
  }

 private:
  std::string path_;
  Descriptor reader_;
};

}  // namespace primeherd::testing
