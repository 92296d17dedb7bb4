#pragma once

#include <sys/types.h>

#include <vector>

#include "tests/support/scratch.hpp"

namespace primeherd::testing {

using Words = std::vector<std::string>;

Words operator+(Words first, const Words& second);

/// The path of one of our built programs.
std::string program(const std::string& name);

struct Finished {
  /// The exit status, or 128 plus the signal that ended it.
  int status = 0;
  std::string out;
  std::string err;
  std::uint64_t peak_memory_bytes = 0;
};

/// A child process, killed when this is destroyed or the test dies. It inherits no PRIMEHERD_ variable.
class Process {
 public:
  /// `environment` holds NAME=value words, which replace those inherited.
  explicit Process(const Words& command, const Words& environment = {}, std::string_view input = "");
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  [[nodiscard]] pid_t id() const { return id_; }
  /// What it has written so far.
  [[nodiscard]] std::string out() const;
  [[nodiscard]] std::string err() const;
  /// Waits for the text on standard error.
  [[nodiscard]] bool says(std::string_view text, Seconds patience = kPatience);

  void signal(int number) const;
  [[nodiscard]] bool has_ended();
  /// Throws if the patience runs out, or if a sanitizer has reported anything.
  Finished wait(Seconds patience = kPatience);

 private:
  Descriptor out_;
  Descriptor err_;
  pid_t id_ = 0;
  std::optional<Finished> finished_;
};

}  // namespace primeherd::testing
