#pragma once

#include <memory>

#include "proto/status.pb.h"
#include "tests/support/process.hpp"

namespace primeherd::testing {

/// A state directory of its own, and the real programs to run on it. All traffic stays on loopback.
/// Methods that return a bare value throw, with the program's message, if it fails.
class Site {
 public:
  Scratch scratch;
  /// NAME=value words for every program that is started from now on.
  Words environment;
  /// A command that every program is started through from now on, such as prlimit or nsenter.
  Words launcher;
  /// The directory of the two programs, with its slash.
  std::string programs = program("");

  [[nodiscard]] std::string state() const { return scratch / "state"; }

  /// `primeherd` with the arguments; a text is split at blanks.
  [[nodiscard]] std::unique_ptr<Process> start(const Words& arguments, std::string_view input = "") const;
  [[nodiscard]] std::unique_ptr<Process> start(const std::string& line) const;
  Finished run(const std::string& line, std::string_view input = "") const;
  /// Standard output, without its last line end.
  std::string answer(const std::string& line) const;

  /// Returns once it listens: on a free port the first time, and on the same one after that.
  [[nodiscard]] std::unique_ptr<Process> serve(const std::string& options = "");
  [[nodiscard]] const std::string& address() const { return address_; }

  /// One thread, normal priority, and its files in a directory of that name.
  [[nodiscard]] std::unique_ptr<Process> worker(const std::string& token, const std::string& home,
                                                const Words& options = {}) const;

  /// From --json.
  [[nodiscard]] view::Status status() const;
  [[nodiscard]] view::Job job(const std::string& id) const;
  [[nodiscard]] view::Workers workers() const;

 private:
  std::string address_ = "127.0.0.1:0";
};

Words split(const std::string& text, char separator = ' ');

/// Throws unless the text is JSON with only the message's fields.
void parse_json(const std::string& text, google::protobuf::Message& message);

}  // namespace primeherd::testing
