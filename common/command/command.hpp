#pragma once
// Programs describe their command line as data. CLI11 is slow to compile, so only command.cpp sees it.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace primeherd {

/// What the user gave, by the names that the parameters have: "H", "--threads".
class Arguments {
 public:
  [[nodiscard]] std::optional<std::string> find(const std::string& name) const;
  /// For a parameter that is required.
  [[nodiscard]] const std::string& operator[](const std::string& name) const { return values_.at(name); }
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  /// The position of the value among the choices, 0 if none was given. Throws InputError.
  [[nodiscard]] std::size_t choice(const std::string& name, const std::vector<std::string>& choices) const;

  /// The first value given for a name stands.
  void offer(const std::string& name, const std::string& value) { values_.emplace(name, value); }

 private:
  std::map<std::string, std::string> values_;
};

struct Parameter {
  enum Use {
    optional,
    required,
    /// Optional, and may also come from the environment (`--task-size` is PRIMEHERD_TASK_SIZE) or from
    /// the config file (`task-size = 1e9`), in that order.
    setting,
  };

  /// "--name" for an option or a flag; anything else is positional.
  std::string name;
  /// What the help calls an option's value; empty for a flag or a positional.
  std::string value;
  std::string help;
  Use use = optional;
};

struct Command {
  std::string name;
  std::string summary;
  /// Whole command lines, one a line.
  std::string example;
  /// Options are accepted before or after any subcommand.
  std::vector<Parameter> parameters;
  /// Absent where a subcommand is required.
  std::function<void(const Arguments&)> run;
  std::vector<Command> subcommands;
};

/// The whole of `main`: adds --help, --version and --config, runs the command that was named, and turns an
/// exception into one line on standard error and an exit status.
int run_program(const Command& program, int argc, const char* const* argv);

}  // namespace primeherd
