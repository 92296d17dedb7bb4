#include "coordinator/lists/list_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <mutex>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/report.hpp"

namespace primeherd {
namespace {

/// More than any two lines of any list.
constexpr std::size_t kLeastRead = 4096;
constexpr Seconds kReportInterval{0.2};
constexpr Seconds kLogInterval{60};

/// Ends a `write` that has gone far enough.
struct Enough {};

class ListFile {
 public:
  ListFile(const Path& path, const ResumableList& list)
      : name_(path.string()),
        list_(list),
        file_(open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, DEFFILEMODE)) {
    struct stat status {};
    if (!file_ || fstat(file_.get(), &status) != 0) throw_errno("cannot write " + name_);
    if (!S_ISREG(status.st_mode))
      throw InputError(name_ + " is no ordinary file; leave --output out, and redirect");
    if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      throw std::runtime_error("another process is writing " + name_);
    size_ = static_cast<std::uint64_t>(lseek(file_.get(), 0, SEEK_END));
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Finds where to go on: the part of the list that starts with the last few whole lines of the file.
  Interval find_rest() {
    const std::size_t span = list_.bytes_compared + kLeastRead;
    expected_ = read(size_ - std::min<std::uint64_t>(size_, span), span);
    const std::size_t last_end = expected_.rfind('\n');
    const std::size_t before = last_end == std::string::npos || last_end <= list_.bytes_compared
                                   ? std::string::npos
                                   : expected_.rfind('\n', last_end - list_.bytes_compared - 1);
    if (before == std::string::npos) {
      if (size_ > span) refuse();
      return list_.range;
    }
    expected_.erase(0, before + 1);
    const auto number = from_decimal(first_number_in(expected_));
    if (!number || !list_.range.contains(*number)) refuse();
    check_start();
    return {*number, list_.range.end};
  }

  /// Takes the text of the rest, of which the file has the beginning already.
  void add(std::string_view text) {
    const std::size_t known = std::min(text.size(), expected_.size());
    if (text.substr(0, known) != std::string_view(expected_).substr(0, known)) refuse();
    expected_.erase(0, known);
    const std::lock_guard lock(writing_);
    if (!write_all(file_.get(), text.substr(known))) fail_on_whole_line();
    size_ += text.size() - known;
  }

  void finish() {
    if (!expected_.empty()) refuse();
    if (fsync(file_.get()) != 0) throw_errno("cannot write " + name_);
  }

  void require_room(double bytes) const {
    const auto room = free_bytes_beside(file_.get());
    if (!room || *room >= bytes) return;
    if (size_ == 0) unlink(name_.c_str());
    throw std::runtime_error(fmt::format("{} needs about {} more, and its disk has {} free", name_,
                                         format_bytes(bytes), format_bytes(*room)));
  }

 private:
  /// A full disk takes as many bytes as fit, and part of a number would pass for a number.
  [[noreturn]] void fail_on_whole_line() {
    const std::error_code cause(errno, std::generic_category());
    size_ = static_cast<std::uint64_t>(lseek(file_.get(), 0, SEEK_END));
    const std::uint64_t tail = size_ - std::min<std::uint64_t>(size_, kLeastRead);
    const std::size_t whole = read(tail, kLeastRead).rfind('\n') + 1;  // 0 if there is no line feed
    const bool is_cut = ftruncate(file_.get(), static_cast<off_t>(tail + whole)) == 0;
    throw std::runtime_error(fmt::format("cannot write {}: {}. {}, and the same command goes on from there",
                                         name_, cause.message(),
                                         is_cut ? "It ends on a whole line" : "It may end within a line"));
  }

  /// The lock is never given back, since the process is about to end.
  void stop_on_whole_line() {
    writing_.lock();
    console::warn("Interrupted. The same command goes on from where the file ends.");
  }

  [[noreturn]] void refuse() const {
    throw InputError(name_ + " exists, and is not the start of this list; name another file, or remove it");
  }

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t most) const {
    std::string bytes(std::min<std::uint64_t>(most, size_ - offset), '\0');
    if (pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset)) !=
        static_cast<ssize_t>(bytes.size()))
      throw_errno("cannot read " + name_);
    return bytes;
  }

  void check_start() const {
    std::string start = read(0, list_.bytes_compared + kLeastRead);
    start.resize(std::min(start.find('\n', list_.bytes_compared), start.size() - 1) + 1);
    std::string made;
    try {
      list_.write(list_.range, [&](std::string_view text, u128 /*reached*/) {
        if ((made += text).size() >= start.size()) throw Enough();
      });
    } catch (const Enough&) {
      if (made.starts_with(start)) return;
    }
    refuse();
  }

  const std::string name_;
  const ResumableList& list_;
  const Descriptor file_;
  std::uint64_t size_ = 0;
  /// The end of the file, as far as the list has not yet confirmed it.
  std::string expected_;
  /// Held during a write, which the end of the process would cut short.
  std::mutex writing_;
  const BeforeAbruptExit last_words_{[this] { stop_on_whole_line(); }};
};

class Meter {
 public:
  Meter(Interval whole, u128 from) : whole_(whole), from_(from) {}

  void show(u128 position, std::uint64_t bytes) {
    const Seconds now = steady_now();
    if (now < due_) return;
    due_ = now + kReportInterval;
    if (position <= from_ || !whole_.contains(position)) return;
    const double done = share_of(position - whole_.begin, whole_.width());
    const Seconds left =
        (now - started_) * static_cast<double>(whole_.end - position) / static_cast<double>(position - from_);
    const std::string line = fmt::format("{}  {}  {} left", format_share(done),
                                         format_bytes(static_cast<double>(bytes)), format_duration(left));
    console::show_progress(console::bar(done, 24) + " " + line);
    if (console::is_interactive(STDERR_FILENO) || now < log_due_) return;
    console::log(line);
    log_due_ = now + kLogInterval;
  }

 private:
  const Interval whole_;
  const u128 from_;
  const Seconds started_ = steady_now();
  Seconds due_ = started_ + kReportInterval;
  Seconds log_due_ = started_ + Seconds{5};
};

}  // namespace

Parameter output_parameter() {
  return {"--output", "FILE",
          "Write the list there, with progress; the same command goes on from where FILE ends"};
}

void write_list(const Path& file, const ResumableList& list) {
  ListFile output(file, list);
  const Interval rest = output.find_rest();
  const OutputSize size = list.size(rest);
  output.require_room(size.bytes - static_cast<double>(std::min<std::uint64_t>(
                                       output.size(), list.bytes_compared + kLeastRead)));
  console::note(fmt::format("{} {}: about {}{}, in about {}.",
                            output.size() == 0 ? "Writing" : "Going on with", file.string(),
                            format_bytes(size.bytes), output.size() == 0 ? "" : " more",
                            format_duration(std::max(list.time(rest) + size.time(), Seconds{0.1}))));
  Meter meter(list.range, rest.begin);
  list.write(rest, [&](std::string_view text, u128 reached) {
    output.add(text);
    meter.show(reached, output.size());
  });
  output.finish();
  console::show_progress("");
  console::note(
      fmt::format("{} is whole, with {}.", file.string(), format_bytes(static_cast<double>(output.size()))));
}

}  // namespace primeherd
