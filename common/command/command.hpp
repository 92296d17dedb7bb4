#pragma once
// Programs describe their command line as data. CLI11 is slow to compile, so only command.cpp sees it.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/numbers/input_error.hpp"
#include "common/numbers/integer.hpp"

namespace primeherd {

/// What the user gave, by the names that the parameters have: "H", "--threads".
class Arguments {
 public:
  [[nodiscard]] std::optional<std::string> find(const std::string& name) const;
  /// For a parameter that is required.
  [[nodiscard]] const std::string& operator[](const std::string& name) const { return values_.at(name).text; }
  /// Each value of a positional that may be given several times.
  [[nodiscard]] const std::vector<std::string>& all() const { return several_; }
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  /// The position of the value, in any case, among the choices; 0 if none was given. Throws InputError.
  [[nodiscard]] std::size_t choice(const std::string& name, const std::vector<std::string>& choices) const;

  /// What `parse` makes of the value, if one was given. Read every setting through this or `choice`, so
  /// that an InputError says where the value came from.
  template <class Parse>
  [[nodiscard]] auto read(const std::string& name, Parse parse) const
      -> std::optional<decltype(parse(name))> {
    if (!has(name)) return std::nullopt;
    try {
      return parse((*this)[name]);
    } catch (const InputError& error) {
      refuse(name, error.what());
    }
  }
  /// `read` for a number from `least` to `most`.
  [[nodiscard]] std::optional<u128> number(const std::string& name, u128 least, u128 most = kMaxNumber) const;

  /// The message, after the file and line or the variable that gave the value, if any did.
  [[nodiscard]] std::string with_origin(const std::string& name, const std::string& message) const;
  /// Throws InputError about the value, with its origin.
  [[noreturn]] void refuse(const std::string& name, const std::string& cause) const;

  /// The first value given for a name stands. `origin` is empty for the command line.
  void offer(const std::string& name, const std::string& value, const std::string& origin = "") {
    values_.emplace(name, Value{value, origin});
  }
  void set_all(std::vector<std::string> values) { several_ = std::move(values); }
  /// Whether the value was typed, and did not come from the environment or a file.
  [[nodiscard]] bool was_typed(const std::string& name) const {
    return has(name) && values_.at(name).origin.empty();
  }
  void replace(const std::string& name, const std::string& value) { values_.at(name).text = value; }
  void remove(const std::string& name) { values_.erase(name); }

 private:
  struct Value {
    std::string text;
    std::string origin;
  };
  std::map<std::string, Value> values_;
  std::vector<std::string> several_;
};

struct Parameter {
  enum Use {
    optional,
    required,
    /// A positional that is required, and may be given any number of times. It comes last.
    several,
    /// Optional, and may also come from the environment (`--task-size` is PRIMEHERD_TASK_SIZE) or from
    /// the config file (`task-size = 1e9`), in that order.
    setting,
  };

  /// "--name" for an option or a flag; anything else is positional.
  std::string name;
  /// What the help calls an option's value; empty for a flag or a positional. A FILE or DIR may start with
  /// `~`, and so may a positional of that name. A setting's N, SIZE or TARGET may be `auto`, for the default.
  std::string value;
  std::string help;
  Use use = optional;
  /// For an option that may also be typed as `-t`.
  char letter = 0;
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
  /// For a program: what to say to someone who types a word that it does not know, but others do. Nothing for
  /// any other word.
  std::function<std::optional<std::string>(const std::string& word)> hint;
};

/// A command has given up waiting, as it was told to. Its exit status is that of timeout(1).
class TimedOut : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The whole of `main`: adds --help, --version and --config, runs the command that was named, and turns an
/// exception into one line on standard error and an exit status.
int run_program(const Command& program, int argc, const char* const* argv);

}  // namespace primeherd
