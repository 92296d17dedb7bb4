#include "common/system/listing.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <climits>

#include "common/system/console.hpp"

namespace primeherd {
namespace {

/// How long a stop waits for a line that is on its way out.
constexpr std::chrono::seconds kPatience{3};
constexpr std::size_t kMostAtOnce = 1 << 20;

off_t output_size() {
  struct stat status {};
  return fstat(STDOUT_FILENO, &status) == 0 ? status.st_size : 0;
}

/// Standard error may be the same stalled pipe as standard output.
void warn_unless_stalled(const std::string& line) {
  pollfd item{STDERR_FILENO, POLLOUT, 0};
  if (poll(&item, 1, 200) > 0) console::warn(line);
}

}  // namespace

Listing::Listing(HowFar how_far) : how_far_(std::move(how_far)) {}

Listing::Listing(const char* what)
    : Listing([what](std::string_view) { return std::string("Stopped: ") + what + " is incomplete."; }) {}

Listing::~Listing() {
  if (std::uncaught_exceptions() > 0 && (has_failed_ || interruption().raised())) report_stop();
}

Listing::Target Listing::target_of_output() {
  struct stat status {};
  if (fstat(STDOUT_FILENO, &status) != 0) return Target::other;
  if (S_ISFIFO(status.st_mode)) return Target::pipe;
  return S_ISREG(status.st_mode) ? Target::file : Target::other;
}

void Listing::write(std::string_view text) {
  const std::size_t whole = text.rfind('\n') + 1;  // 0 if there is no line feed
  if (unfinished_line_.empty()) {
    write_lines(text.substr(0, whole));
  } else if (whole > 0) {
    write_lines(unfinished_line_.append(text.substr(0, whole)));
    unfinished_line_.clear();
  }
  unfinished_line_ += text.substr(whole);
}

void Listing::write_lines(std::string_view lines) {
  while (!lines.empty()) {
    const std::size_t fitting = lines.rfind('\n', await_room() - 1) + 1;
    const std::string_view piece = lines.substr(0, fitting > 0 ? fitting : lines.find('\n') + 1);
    const std::lock_guard lock(writing_);
    if (has_reported_) throw Interrupted("");
    print_or_take_back(piece);
    const std::string_view unended = piece.substr(0, piece.size() - 1);
    last_line_ = unended.substr(unended.rfind('\n') + 1);
    lines.remove_prefix(piece.size());
  }
}

std::size_t Listing::await_room() const {
  std::array<pollfd, 2> items{{{interruption().descriptor(), POLLIN, 0}, {STDOUT_FILENO, POLLOUT, 0}}};
  poll(items.data(), items.size(), -1);
  if (items[0].revents != 0) throw Interrupted("");
  if (target_ != Target::pipe) return target_ == Target::file ? kMostAtOnce : 1 << 16;
  // A pipe that polls as writable has one free page. Only of an empty one is it known how many more it has.
  int unread = 0;
  if (ioctl(STDOUT_FILENO, FIONREAD, &unread) != 0 || unread > 0) return PIPE_BUF;
  return std::max(fcntl(STDOUT_FILENO, F_GETPIPE_SZ), PIPE_BUF);
}

void Listing::print_or_take_back(std::string_view lines) {
  const off_t size_before = target_ == Target::file ? output_size() : 0;
  try {
    console::print(lines);
  } catch (const std::system_error&) {
    has_failed_ = true;
    // A full disk takes as many bytes as fit. They are cut off again, if they are all that the file gained.
    const off_t gained = target_ == Target::file ? output_size() - size_before : 0;
    const bool is_ours =
        gained > 0 && gained < std::ssize(lines) && lseek(STDOUT_FILENO, 0, SEEK_CUR) == size_before + gained;
    if (is_ours && ftruncate(STDOUT_FILENO, size_before) == 0) lseek(STDOUT_FILENO, size_before, SEEK_SET);
    throw;
  }
}

void Listing::report_stop() {
  std::unique_lock lock(writing_, std::try_to_lock);
  if (!lock) {
    // A line that is longer than a page may be stuck in a full pipe. A larger pipe takes the rest of it.
    if (target_ == Target::pipe) fcntl(STDOUT_FILENO, F_SETPIPE_SZ, kMostAtOnce);
    // The system's clock, since ThreadSanitizer does not know the wait on the steady one.
    if (!lock.try_lock_until(std::chrono::system_clock::now() + kPatience))
      return warn_unless_stalled("Stopped while the output was not being read: discard its last line.");
  }
  if (!std::exchange(has_reported_, true)) warn_unless_stalled(how_far_(last_line_));
}

std::string first_number_in(std::string_view line) {
  constexpr std::string_view kDigits = "0123456789";
  line.remove_prefix(std::min(line.find_first_of(kDigits), line.size()));
  return std::string(line.substr(0, line.find_first_not_of(kDigits)));
}

}  // namespace primeherd
