#include "coordinator/cli/herd/status_watch.hpp"

#include <unistd.h>

#include <csignal>

#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/monitor/screen/full_screen.hpp"

namespace primeherd {
namespace {

using screen::FullScreen;
using screen::Line;
using screen::Style;

constexpr Seconds kReportInterval{2};
constexpr Seconds kFetchInterval{0.5};
/// Also how soon a resize is noticed.
constexpr Seconds kDrawInterval{0.1};
constexpr Seconds kNotableSilence{3};

/// Such a process is stopped if it touches the terminal's mode or keys.
bool is_in_background() {
  const pid_t front = tcgetpgrp(STDOUT_FILENO);
  return front > 0 && front != getpgrp();
}

void report_in_turn(const Invocation& context, StatusSource& source) {
  const Flag stop;
  const OnInterrupt on_interrupt([&stop] { stop.raise(); });
  do {
    const auto status = source.fetch(stop);
    screen::Lines lines{Line(screen::clock_text(std::time(nullptr), "%F %T"))};
    lines += source.text(status, {screen::output_width()});
    context.print(status.value_or(view::Status()), screen::render(lines) + '\n');
    if (source.is_final(status)) return;
  } while (!stop.wait(kReportInterval));
  throw Interrupted("");
}

/// Fetches on another thread, so that keys and resizes are heeded while the coordinator is silent.
class Feed {
 public:
  explicit Feed(StatusSource& source) : source_(source) {}
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  ~Feed() {
    stop_.raise();
    if (pending_.valid()) pending_.wait();
    source_.let_go();
  }

  void advance() {
    if (!pending_.valid() && steady_now() - heard_.value_or(Seconds{-1e9}) >= kFetchInterval)
      pending_ = std::async(std::launch::async, [this] { return source_.fetch(stop_); });
    if (!pending_.valid() || pending_.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
      return;
    status_ = pending_.get();
    heard_ = steady_now();
  }

  [[nodiscard]] bool has_heard() const { return heard_.has_value(); }
  [[nodiscard]] Seconds silence() const { return steady_now() - heard_.value_or(started_); }
  [[nodiscard]] const std::optional<view::Status>& status() const { return status_; }

 private:
  StatusSource& source_;
  const Flag stop_;
  const Seconds started_ = steady_now();
  std::optional<Seconds> heard_;
  std::optional<view::Status> status_;
  std::future<std::optional<view::Status>> pending_;
};

Line footer_of(const Feed& feed) {
  Line footer(screen::clock_text(std::time(nullptr), "%T") + "  q quits", Style::faint);
  if (feed.silence() < kNotableSilence) return footer;
  return footer.add("  No answer from the coordinator for " + format_duration(feed.silence()), Style::bad);
}

void show_in_place(StatusSource& source) {
  const Flag stop;
  std::optional<Feed> feed(std::in_place, source);
  FullScreen terminal;
  // The terminal is put right at once, because a second Ctrl-C ends the process without unwinding.
  const OnInterrupt on_interrupt([&] {
    stop.raise();
    terminal.close();
  });
  while (!stop.raised()) {
    feed->advance();
    const console::Size size = console::terminal_size(STDOUT_FILENO);
    if (source.is_final(feed->status())) {
      terminal.close();
      return console::print(screen::render(source.text(feed->status(), {size.columns})));
    }
    terminal.draw(
        feed->has_heard() ? source.text(feed->status(), {size.columns, size.rows - 1}) : screen::Lines{},
        footer_of(*feed));
    const char key = terminal.await_key(kDrawInterval, stop).value_or('\0');
    if (key == 'q' || key == 'Q' || key == FullScreen::kQuitKey) return;
    if (key != FullScreen::kSuspendKey) continue;
    feed.reset();  // a stopped process must not be the one that writes the database
    terminal.release();
    kill(0, SIGTSTP);  // the whole group, as the terminal would have done
    while (is_in_background()) {
      if (stop.wait(kDrawInterval)) break;
    }
    feed.emplace(source);
  }
  throw Interrupted("");
}

}  // namespace

void watch_status(const Invocation& context, StatusSource& source) {
  if (context.json || !console::is_interactive(STDOUT_FILENO) || is_in_background())
    return report_in_turn(context, source);
  show_in_place(source);
}

}  // namespace primeherd
