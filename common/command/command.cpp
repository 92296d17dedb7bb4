#include "common/command/command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <span>

#include "common/command/completion.hpp"
#include "common/command/help.hpp"
#include "common/command/manual.hpp"
#include "common/command/settings.hpp"
#include "common/numbers/input_error.hpp"
#include "common/system/console.hpp"
#include "common/system/paths.hpp"
#include "common/system/resources.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"

namespace primeherd {
namespace {

constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;
constexpr int kExitTimedOut = 124;

/// Options are declared again on each subcommand, so that they may follow it. That would take milliseconds
/// for all of them, so it is done only for those among the `words` that were typed.
void declare(CLI::App& app, const Command& command, std::vector<Parameter> inherited,
             std::span<const char* const> words) {
  app.allow_extras();  // refused below, in our own words
  app.require_subcommand(0, 1);
  const auto was_typed = [words](const std::string& word) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  const auto add = [&](const Parameter& parameter) {
    const bool is_flag = is_option(parameter.name) && parameter.value.empty();
    const std::string names =
        (parameter.letter == 0 ? "" : std::string{'-', parameter.letter, ','}) + parameter.name;
    CLI::Option* option = is_flag ? app.add_flag(names)->disable_flag_override()
                                  : app.add_option(names)->type_name(parameter.value);
    if (parameter.use == Parameter::several) option->expected(1, -1)->allow_extra_args();
    if (is_option(parameter.name)) option->take_last();
  };
  for (const Parameter& parameter : command.parameters) add(parameter);
  for (const Parameter& parameter : inherited) add(parameter);
  inherited.insert(inherited.end(), command.parameters.begin(), command.parameters.end());
  for (const Command& subcommand : command.subcommands) {
    CLI::App& declared = *app.add_subcommand(subcommand.name, subcommand.summary);
    if (was_typed(subcommand.name)) declare(declared, subcommand, inherited, words);
  }
}

/// An option is looked at first, since `1e10 -c2` says more by its second word. But the words after an
/// unknown command that has no hint are its own, and not the fault.
void refuse_with_hint(const CLI::App& root, const Command& program, const Command& chosen) {
  std::vector<std::string> extras = root.remaining(true);
  if (!program.hint || extras.empty() || (!chosen.run && !program.hint(extras.front()))) return;
  std::stable_partition(extras.begin(), extras.end(),
                        [](const std::string& word) { return word.starts_with('-'); });
  for (const std::string& extra : extras) {
    const bool is_argument = !extra.starts_with('-') && !root.get_subcommands().empty();
    if (const auto hint = is_argument ? std::nullopt : program.hint(extra)) throw InputError(*hint);
  }
}

void refuse_extra(const CLI::App& app, const Command& command, const std::string& usage) {
  for (const std::string& extra : app.remaining()) {
    if (extra == "--") continue;
    std::vector<std::string> known;
    if (extra.size() > 1 && extra[0] == '-' && std::isdigit(extra[1]) == 0) {
      for (const CLI::Option* option : app.get_options()) known.push_back(option->get_name());
      throw InputError("unknown option " + extra + "." + suggestion(extra, known) + usage);
    }
    if (command.subcommands.empty()) throw InputError("unexpected argument \"" + extra + "\"." + usage);
    for (const Command& subcommand : command.subcommands) known.push_back(subcommand.name);
    throw InputError("unknown command \"" + extra + "\"." + suggestion(extra, known) + usage);
  }
}

/// Adds the options and subcommands of `command`, and of its subcommands among the `words`, each with whether
/// it takes a value.
void collect_names(const Command& command, std::span<const std::string> words,
                   std::map<std::string, bool>& takes_value) {
  for (const Parameter& parameter : command.parameters) {
    if (is_option(parameter.name)) takes_value[parameter.name] = !parameter.value.empty();
  }
  for (const Command& subcommand : command.subcommands) {
    const auto names_it = [&](const std::string& word) { return trim(word) == subcommand.name; };
    if (std::none_of(words.begin(), words.end(), names_it)) continue;
    takes_value[subcommand.name] = false;
    collect_names(subcommand, words, takes_value);
  }
}

/// Mends or refuses what a script's slips do to its words. An unset variable leaves `--state=` or `--state`
/// without a value, and CLI11 would take the next word for it, even an option. Windows line ends leave a
/// carriage return on the last word.
void check_words(const Command& program, std::vector<std::string>& words) {
  std::map<std::string, bool> takes_value{{"--help", false}, {"--version", false}};
  collect_names(program, words, takes_value);
  const auto needs_value = [&](const std::string& name) {
    return takes_value.contains(name) && takes_value.at(name);
  };
  for (std::size_t i = 1; i < words.size() && words[i] != "--"; ++i) {
    const std::string word(trim(words[i]));
    if (takes_value.contains(word)) words[i] = word;
    if (word.ends_with('=') && needs_value(word.substr(0, word.size() - 1))) {
      throw InputError(word + " has no value; give one, or leave the option out");
    }
    if (!needs_value(word) || ++i == words.size()) continue;
    const std::string next(trim(std::string_view(words[i]).substr(0, words[i].find('='))));
    if (is_option(next) && takes_value.contains(next)) {
      throw InputError(word + " has no value before " + next + "; give one, or leave the option out");
    }
  }
}

/// Answers the installer and the shell, whose two requests the help does not list. False for any other.
bool describe(const Command& program, int argc, const char* const* argv) {
  const std::string request = argc > 1 ? argv[1] : "";
  if (request == "--print-manual") {
    console::print(manual_page(program, PRIMEHERD_VERSION));
    return true;
  }
  if (request != "--complete") return false;
  for (const std::string& word : completions(program, {argv + 2, argv + argc})) console::print(word + '\n');
  return true;
}

/// The program, and the subcommands that were typed.
std::vector<const Command*> chosen_path(const CLI::App& root, const Command& program) {
  std::vector<const Command*> path{&program};
  for (const CLI::App* app = &root; !app->get_subcommands().empty();) {
    app = app->get_subcommands().front();
    const std::vector<Command>& choices = path.back()->subcommands;
    path.push_back(&*std::find_if(choices.begin(), choices.end(),
                                  [&](const Command& command) { return command.name == app->get_name(); }));
  }
  return path;
}

void parse_and_run(Command program, int argc, const char* const* argv) {
  program.parameters.push_back({"--config", "FILE", "Read settings from a file of `key = value` lines"});
  if (describe(program, argc, argv)) return;
  std::vector<std::string> checked(argv, argv + argc);
  check_words(program, checked);
  std::vector<const char*> typed(argc);
  std::transform(checked.begin(), checked.end(), typed.begin(),
                 [](const auto& word) { return word.c_str(); });
  if (argc > 1 && typed[1] == std::string_view("help")) {
    typed.erase(typed.begin() + 1);
    typed.push_back("--help");
  }
  CLI::App root(program.summary, program.name);
  root.set_version_flag("--version", program.name + " " PRIMEHERD_VERSION, "Print the version and exit");
  declare(root, program, {}, typed);
  try {
    root.parse(argc, typed.data());
  } catch (const CLI::CallForHelp&) {
    return console::print(help_text(chosen_path(root, program)));
  } catch (const CLI::Success& request) {
    root.exit(request);
    return;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + ". See --help.");
  }

  std::vector<const CLI::App*> apps{&root};
  const std::vector<const Command*> path = chosen_path(root, program);
  refuse_with_hint(root, program, *path.back());
  std::string words = program.name;
  const auto usage = [&words] { return " See `" + words + " --help`."; };
  refuse_extra(root, program, usage());
  for (const Command* command : std::span(path).subspan(1)) {
    apps.push_back(apps.back()->get_subcommands().front());
    words += " " + command->name;
    refuse_extra(*apps.back(), *command, usage());
  }
  if (!path.back()->run) {
    std::string names;
    for (const Command& command : path.back()->subcommands)
      names += (names.empty() ? "" : ", ") + command.name;
    throw InputError("name a command: " + names + "." + usage());
  }

  Arguments arguments;
  for (auto app = apps.rbegin(); app != apps.rend(); ++app) {
    for (const CLI::Option* option : (*app)->get_options()) {
      if (!option->empty()) arguments.offer(option->get_name(), option->results().back());
    }
  }
  for (const Parameter& parameter : path.back()->parameters) {
    if (is_required(parameter) && !arguments.has(parameter.name))
      throw InputError(parameter.name + " is missing." + usage());
    if (parameter.use != Parameter::several) continue;
    std::vector<std::string> values = apps.back()->get_option(parameter.name)->results();
    for (std::string& value : values) value = std::string(trim(value));
    arguments.set_all(std::move(values));
  }
  add_settings(program, path, arguments);
  console::set_quiet(arguments.has("--quiet"));
  try {
    path.back()->run(arguments);
  } catch (const UnusableStateDirectory& error) {
    throw UnusableStateDirectory(arguments.with_origin("--state", error.what()));
  }
}

}  // namespace

int run_program(const Command& program, int argc, const char* const* argv) {
  spare_address_space();
  take_over_signals();
  try {
    parse_and_run(program, argc, argv);
    return 0;
  } catch (const console::OutputClosed&) {
    console::show_progress("");
    return 0;
  } catch (const Interrupted& interruption) {
    console::show_progress("");
    if (*interruption.what() != '\0') console::note(interruption.what());
    return kExitInterrupted;
  } catch (const std::bad_alloc&) {
    console::warn(
        program.name +
        ": the system refused more memory; lower --memory or --threads, or raise `ulimit -v` and `-d`");
    return kExitFailed;
  } catch (const std::exception& error) {
    console::warn(program.name + ": " + error.what());
    if (dynamic_cast<const TimedOut*>(&error) != nullptr) return kExitTimedOut;
    return dynamic_cast<const InputError*>(&error) != nullptr ? kExitBadInput : kExitFailed;
  }
}

}  // namespace primeherd
