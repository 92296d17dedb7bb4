#include "common/command/help.hpp"

#include <sstream>

#include "common/command/settings.hpp"

namespace primeherd {
namespace {

/// A name and what it means, in two columns.
std::string help_line(const std::string& name, const std::string& meaning) {
  constexpr std::size_t kColumn = 26;
  const std::string left = "  " + name;
  const std::string gap =
      left.size() < kColumn ? std::string(kColumn - left.size(), ' ') : "\n" + std::string(kColumn, ' ');
  return left + gap + meaning + "\n";
}

std::string option_lines(const Command& command) {
  std::string lines;
  for (const Parameter& parameter : command.parameters) {
    if (!is_option(parameter.name)) continue;
    const std::string letter = parameter.letter == 0 ? "" : std::string{'-', parameter.letter, ','};
    const std::string value = parameter.value.empty() ? "" : " " + parameter.value;
    lines += help_line(letter + parameter.name + value + (is_required(parameter) ? " (required)" : ""),
                       parameter.help);
  }
  return lines;
}

}  // namespace

std::string help_text(std::span<const Command* const> path) {
  const Command& command = *path.back();
  std::string usage = "Usage:";
  for (const Command* step : path) usage += " " + step->name;
  usage += " [OPTIONS]";
  std::string positionals;
  for (const Parameter& parameter : command.parameters) {
    if (is_option(parameter.name)) continue;
    const bool is_several = parameter.use == Parameter::several;
    usage += is_required(parameter) ? " " + parameter.name + (is_several ? "..." : "")
                                    : " [" + parameter.name + "]";
    positionals +=
        help_line(parameter.name + (is_several ? " ..." : "") + (is_required(parameter) ? " (required)" : ""),
                  parameter.help);
  }
  if (!command.subcommands.empty()) usage += " [SUBCOMMAND]";

  std::string text = command.summary + "\n" + usage + "\n";
  if (!positionals.empty()) text += "\nPositionals:\n" + positionals;
  text += "\nOptions:\n" + help_line("-h,--help", "Print this help message and exit");
  if (path.size() == 1) text += help_line("--version", "Print the version and exit");
  text += option_lines(command);
  if (path.size() > 1) text += "\n\nShared options:\n";
  for (const Command* above : path.first(path.size() - 1)) text += option_lines(*above);
  if (!command.subcommands.empty()) text += "\nSubcommands:\n";
  for (const Command& subcommand : command.subcommands)
    text += help_line(subcommand.name, subcommand.summary);
  text += "\nExample:\n";
  std::istringstream examples(command.example);
  for (std::string line; std::getline(examples, line);) text += "  " + line + "\n";
  return text;
}

}  // namespace primeherd
