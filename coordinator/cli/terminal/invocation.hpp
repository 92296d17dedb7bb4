#pragma once

#include "coordinator/runner/context.hpp"

namespace primeherd {

/// The flags that every command takes.
std::vector<Parameter> shared_parameters();

/// The context of a command that was typed: its audience is standard output and standard error.
class Invocation : public Context {
 public:
  explicit Invocation(const Arguments& given);

  /// By its id or its name. Throws InputError if there is no such job, or if it was deleted and
  /// `even_deleted` is false.
  Job find_job(const std::string& text, bool even_deleted = false);
  /// The JOB argument.
  Job named_job() { return find_job(arguments["JOB"]); }
  /// Prints the message under --json, and otherwise the text.
  void print(const google::protobuf::Message& message, const std::string& text) const;
  /// The summary goes to standard error, and under --json the whole to standard output.
  void report(const std::string& summary, view::Change change = {}) const;
};

/// A command's body that takes an Invocation.
std::function<void(const Arguments&)> with_invocation(std::function<void(Invocation&)> body);

/// --name and --priority, for a job.
std::vector<Parameter> naming_parameters();
/// What they say; empty and 0 where they are not given.
std::pair<std::string, std::uint32_t> read_naming(const Context& context);

}  // namespace primeherd
