#include "common/command/manual.hpp"

#include <algorithm>
#include <sstream>

#include "common/command/settings.hpp"

namespace primeherd {
namespace {

constexpr const char* kSettingsText = R"(.SH SETTINGS
An option that is listed with a variable and a key may also be set in the environment or in a config file.
The command line comes first, then the environment, then the file.
The file is named by \fB\-\-config\fR or \fBPRIMEHERD_CONFIG\fR.
It holds one \fIkey\fR = \fIvalue\fR a line, and # starts a comment.
A flag is set to true or false.
A path may start with ~ and may hold $VARIABLES.
An unknown key is an error.
)";

constexpr const char* kExitStatusText = R"(.SH EXIT STATUS
0 when done, 1 on failure, 2 for bad usage or input, 124 when a wait times out,
130 when a command is interrupted before it is done.
)";

/// Keeps roff from reading the text as markup, and from prettifying what a reader may paste into a shell.
std::string escaped(std::string_view text) {
  std::string result = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    switch (letter) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '`': result += "\\(ga"; break;
      case '^': result += "\\(ha"; break;
      case '~': result += "\\(ti"; break;
      case '\n': result += ' '; break;
      default: result += letter;
    }
  }
  return result;
}

std::string bold(const std::string& text) { return "\\fB" + escaped(text) + "\\fR"; }

std::string italic(const std::string& text) { return "\\fI" + escaped(text) + "\\fR"; }

std::string form_of(const Parameter& parameter) {
  if (!is_option(parameter.name))
    return italic(parameter.name) + (parameter.use == Parameter::several ? "..." : "");
  return bold(parameter.name) + (parameter.value.empty() ? "" : " " + italic(parameter.value));
}

std::string synopsis(const Command& command, const std::string& words) {
  std::string text = bold(words);
  for (const Parameter& parameter : command.parameters) {
    if (is_required(parameter)) {
      text += " " + form_of(parameter);
    } else if (!is_option(parameter.name)) {
      text += " [" + form_of(parameter) + "]";
    }
  }
  return text + (command.subcommands.empty() ? "" : " " + italic("COMMAND")) + " [" + italic("OPTIONS") +
         "]\n";
}

std::string parameter_list(const Command& command) {
  std::string text;
  for (const Parameter& parameter : command.parameters) {
    const std::string letter = parameter.letter == 0 ? "" : bold({'-', parameter.letter}) + ", ";
    text += ".TP\n" + letter + form_of(parameter) + "\n" + escaped(parameter.help) + "\n";
    if (parameter.use == Parameter::setting) {
      text += ".br\nVariable " + bold(variable_of(parameter.name)) + ", key " +
              bold(parameter.name.substr(2)) + "\n";
    }
  }
  return text;
}

std::string example_block(const Command& command) {
  std::string text = ".PP\n.RS\n.EX\n";
  std::istringstream lines(command.example);
  for (std::string line; std::getline(lines, line);) text += escaped(line) + "\n";
  return text + ".EE\n.RE\n";
}

std::string command_sections(const Command& parent, const std::string& parent_words) {
  std::string text;
  for (const Command& command : parent.subcommands) {
    const std::string words = parent_words + " " + command.name;
    text +=
        ".SS " + escaped(words) + "\n" + synopsis(command, words) + ".PP\n" + escaped(command.summary) + "\n";
    text += parameter_list(command) + example_block(command) + command_sections(command, words);
  }
  return text;
}

}  // namespace

std::string manual_page(const Command& program, const std::string& version) {
  std::string title = program.name;
  std::transform(title.begin(), title.end(), title.begin(), ::toupper);
  const std::string first_sentence =
      program.summary.substr(0, std::min(program.summary.find(". "), program.summary.rfind('.')));

  std::string page = ".\\\" -*- coding: UTF-8 -*-\n";
  page += ".TH " + escaped(title) + " 1 \"\" \"primeherd " + version + "\" \"User Commands\"\n.nh\n.ad l\n";
  page += ".SH NAME\n" + escaped(program.name + " - " + first_sentence) + "\n";
  page += ".SH SYNOPSIS\n" + synopsis(program, program.name);
  page += ".SH DESCRIPTION\n" + escaped(program.summary) + "\n" + example_block(program);
  page += ".SH OPTIONS\n";
  if (!program.subcommands.empty()) page += "These are accepted before or after any command.\n";
  page += parameter_list(program);
  page += ".TP\n" + bold("--help") + "\nPrint the help and exit\n";
  page += ".TP\n" + bold("--version") + "\nPrint the version and exit\n";
  if (!program.subcommands.empty()) page += ".SH COMMANDS\n" + command_sections(program, program.name);
  return page + kSettingsText + kExitStatusText;
}

}  // namespace primeherd
