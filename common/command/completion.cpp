#include "common/command/completion.hpp"

#include <algorithm>
#include <sstream>

#include "common/command/settings.hpp"

namespace primeherd {
namespace {

using Words = std::vector<std::string>;

/// Where a command line stands after some of its words.
struct Position {
  const Command* command = nullptr;
  /// Of the command and of those above it.
  std::vector<Parameter> options;
  /// Those that are still to come.
  Words positionals;
  /// What the help calls the value that the last word asks for, if it does.
  std::string awaited_value;

  void enter(const Command& next) {
    command = &next;
    for (const Parameter& parameter : next.parameters) {
      if (is_option(parameter.name)) {
        options.push_back(parameter);
      } else {
        positionals.push_back(parameter.name);
      }
    }
  }

  void pass(const std::string& word) {
    const auto is_named = [&word](const auto& item) { return item.name == word; };
    const auto option = std::find_if(options.begin(), options.end(), [&](const Parameter& one) {
      return is_named(one) || word == std::string{'-', one.letter};
    });
    const auto subcommand = std::find_if(command->subcommands.begin(), command->subcommands.end(), is_named);
    if (!awaited_value.empty()) {
      awaited_value.clear();
    } else if (option != options.end()) {
      awaited_value = option->value;
    } else if (subcommand != command->subcommands.end()) {
      enter(*subcommand);
    } else if (!word.starts_with('-') && !positionals.empty()) {
      positionals.erase(positionals.begin());
    }
  }
};

/// From what the help calls a value: FILE, DIR, or choices such as "idle|normal".
Words values_of(const std::string& placeholder) {
  if (placeholder == "FILE") return {":file"};
  if (placeholder == "DIR") return {":directory"};
  Words choices;
  if (placeholder.find('|') == std::string::npos) return choices;
  std::istringstream text(placeholder);
  for (std::string choice; std::getline(text, choice, '|');) choices.push_back(choice);
  return choices;
}

Words candidates(const Position& position, const Command& program, const std::string& start) {
  if (!position.awaited_value.empty()) return values_of(position.awaited_value);
  Words names;
  if (!start.starts_with('-')) {
    if (!position.positionals.empty()) return values_of(position.positionals.front());
    for (const Command& subcommand : position.command->subcommands) names.push_back(subcommand.name);
    if (!names.empty()) return names;
  }
  for (const Parameter& option : position.options) names.push_back(option.name);
  names.emplace_back("--help");
  if (position.command == &program) names.emplace_back("--version");
  return names;
}

}  // namespace

Words completions(const Command& program, const Words& words) {
  Position position;
  position.enter(program);
  for (std::size_t i = 0; i + 1 < words.size(); ++i) position.pass(words[i]);
  const std::string start = words.empty() ? "" : words.back();
  Words found = candidates(position, program, start);
  std::erase_if(found, [&start](const std::string& word) {
    return !word.starts_with(':') && !word.starts_with(start);
  });
  return found;
}

}  // namespace primeherd
