#include "coordinator/monitor/screen/full_screen.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>

#include "common/system/console.hpp"

namespace primeherd::screen {
namespace {

// The alternate screen, no cursor and no wrapping; and the reverse.
constexpr std::string_view kEnter = "\033[?1049h\033[?25l\033[?7l";
constexpr std::string_view kLeave = "\033[?7h\033[?25h\033[?1049l";

}  // namespace

void FullScreen::take() {
  if (termios mode{}; tcgetattr(STDIN_FILENO, &mode) == 0) {
    usual_mode_ = mode;
    mode.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
    mode.c_iflag &= ~static_cast<tcflag_t>(IXON);  // Ctrl-S would block a write, and so the way out
    mode.c_cc[VSUSP] = mode.c_cc[VQUIT] = _POSIX_VDISABLE;
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    reads_keys_ = tcsetattr(STDIN_FILENO, TCSANOW, &mode) == 0;
  }
  is_taken_ = true;
  frame_.clear();
  console::print(kEnter);
}

void FullScreen::draw(Lines lines, const Line& footer) {
  const console::Size size = console::terminal_size(STDOUT_FILENO);
  lines.resize(size.rows - 1);
  lines.push_back(footer);
  std::string frame;
  for (const Line& line : lines) {
    // Erasing after a full row would take its last character.
    frame += (frame.empty() ? "\033[H" : "\r\n") + line.clipped(size.columns).render(true) +
             (line.clipped(size.columns).columns() < size.columns ? "\033[K" : "");
  }
  const std::lock_guard lock(mutex_);
  if (is_closed_) return;
  if (!is_taken_) take();
  if (frame != frame_) console::print(frame);
  frame_ = std::move(frame);
}

std::optional<char> FullScreen::await_key(Seconds timeout, const Flag& stop) {
  std::array<pollfd, 2> sources{{{stop.descriptor(), POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}}};
  poll(sources.data(), reads_keys_ ? 2 : 1, poll_milliseconds(timeout));
  if (sources[0].revents != 0 || sources[1].revents == 0) return std::nullopt;
  char key = 0;
  reads_keys_ = read(STDIN_FILENO, &key, 1) == 1;
  return reads_keys_ ? std::optional(key) : std::nullopt;
}

void FullScreen::release() {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(is_taken_, false)) return;
  // A terminal that has hung up needs nothing put right.
  if (usual_mode_) tcsetattr(STDIN_FILENO, TCSANOW, &*usual_mode_);
  static_cast<void>(write_all(STDOUT_FILENO, kLeave));
}

void FullScreen::close() {
  {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
  }
  release();
}

}  // namespace primeherd::screen
