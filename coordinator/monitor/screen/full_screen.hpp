#pragma once

#include <termios.h>

#include <mutex>
#include <optional>

#include "common/system/descriptor.hpp"
#include "coordinator/monitor/screen/styled_text.hpp"

namespace primeherd::screen {

/// Holds the terminal on standard output: its alternate screen, and its keys if standard input is a terminal.
class FullScreen {
 public:
  /// These two arrive as keys and not as signals, so that the terminal can be put right first.
  static constexpr char kSuspendKey = 'Z' - '@';
  static constexpr char kQuitKey = '\\' - '@';

  FullScreen() = default;
  FullScreen(const FullScreen&) = delete;
  FullScreen& operator=(const FullScreen&) = delete;
  ~FullScreen() { close(); }

  /// Takes the terminal on first use. What does not fit is cut off; the footer goes on the last row.
  void draw(Lines lines, const Line& footer);
  /// Nothing after the timeout, or as soon as `stop` is raised.
  std::optional<char> await_key(Seconds timeout, const Flag& stop);
  /// Gives the terminal back until the next `draw`.
  void release();
  /// Gives it back for good. Any thread may call this.
  void close();

 private:
  void take();

  std::mutex mutex_;
  bool is_taken_ = false;
  bool is_closed_ = false;
  std::optional<termios> usual_mode_;
  std::string frame_;
  bool reads_keys_ = false;
};

}  // namespace primeherd::screen
