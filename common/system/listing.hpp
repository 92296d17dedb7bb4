#pragma once

#include <mutex>
#include <string>

#include "common/system/signals.hpp"

namespace primeherd {

/// Standard output for an answer of many lines. Only whole lines go out, so a list that a signal or a full
/// disk stops never ends in part of a number, and standard error then says how far it got. A pipe that nobody
/// reads does not hold up the stop. For one thread, and one at a time.
class Listing {
 public:
  /// Gives the sentence for standard error from the last line that went out, which lacks its line feed and is
  /// empty if there was none. It may be called on another thread.
  using HowFar = std::function<std::string(std::string_view last_line)>;

  explicit Listing(HowFar how_far);
  /// For a listing whose lines tell no position: says that `what`, such as "the ledger", is incomplete.
  explicit Listing(const char* what);
  ~Listing();

  /// The text may end anywhere: a line is held back until its line feed comes. Throws Interrupted once a
  /// signal has come, and whatever `console::print` throws.
  void write(std::string_view text);

 private:
  void write_lines(std::string_view lines);
  /// Waits until that many bytes can be written without blocking. Throws Interrupted.
  [[nodiscard]] std::size_t await_room() const;
  void print_or_take_back(std::string_view lines);
  void report_stop();

  enum class Target { file, pipe, other };
  static Target target_of_output();

  const HowFar how_far_;
  const Target target_ = target_of_output();
  std::string unfinished_line_;
  bool has_failed_ = false;
  /// Held while lines are on their way out, so that the process does not end in the middle of one.
  std::timed_mutex writing_;
  std::string last_line_;      // guarded by `writing_`
  bool has_reported_ = false;  // guarded by `writing_`
  const BeforeAbruptExit last_words_{[this] { report_stop(); }};
};

/// The first run of digits in a line, such as the x of a table's row in any format. Empty if there is none.
std::string first_number_in(std::string_view line);

}  // namespace primeherd
