#include "common/system/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <ctime>
#include <mutex>

#include "common/system/text.hpp"

namespace primeherd::console {
namespace {

std::mutex screen;
bool progress_shown = false;  // guarded by `screen`
std::atomic<bool> is_quiet = false;

/// Takes the progress line away, and writes in its place.
void replace_progress(const std::string& text, bool is_progress) {
  const std::lock_guard lock(screen);
  // Nothing can be done, or said, about a broken standard error.
  static_cast<void>(write_all(STDERR_FILENO, (progress_shown ? "\r\033[K" : "") + text));
  progress_shown = is_progress;
}

std::string stamped(std::string_view line) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%F %T ", localtime_r(&now, &local));
  return stamp.data() + std::string(line);
}

}  // namespace

void print(std::string_view text) {
  static const bool shares_screen = isatty(STDOUT_FILENO) != 0;
  if (shares_screen) replace_progress("", false);
  if (write_all(STDOUT_FILENO, text)) return;
  if (errno == EPIPE) throw OutputClosed();
  throw_errno("cannot write to standard output");
}

void warn(std::string_view line) { replace_progress(plain_text(line) + '\n', false); }

void note(std::string_view line) {
  if (!is_quiet) warn(line);
}

void log(std::string_view line) { note(stamped(line)); }

void log_trouble(std::string_view line) { warn(stamped(line)); }

void set_quiet(bool quiet) { is_quiet = quiet; }

bool is_interactive(int descriptor) {
  const char* no_color = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(descriptor) != 0 && (no_color == nullptr || *no_color == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

Size terminal_size(int descriptor) {
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0) return {};
  return {size.ws_col, size.ws_row};
}

void show_progress(std::string_view line) {
  if (is_quiet || !is_interactive(STDERR_FILENO)) return;
  // A process in the background would scribble over the prompt.
  if (const pid_t front = tcgetpgrp(STDERR_FILENO); front > 0 && front != getpgrp()) return;
  replace_progress(clip_to_columns(plain_text(line), terminal_size(STDERR_FILENO).columns - 1),
                   !line.empty());
}

std::string bar(double fraction, std::size_t cells) {
  const auto full = static_cast<std::size_t>(std::clamp(fraction, 0.0, 1.0) * static_cast<double>(cells));
  return '[' + std::string(full, '#') + std::string(cells - full, '.') + ']';
}

}  // namespace primeherd::console
