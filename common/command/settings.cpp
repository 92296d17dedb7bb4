#include "common/command/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "common/numbers/characters.hpp"
#include "common/system/console.hpp"
#include "common/system/files.hpp"
#include "common/system/paths.hpp"
#include "common/system/text_file.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kMaxConfigBytes = 1 << 16;

std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

void collect_keys(const Command& command, std::vector<std::string>& keys) {
  for (const Parameter& parameter : command.parameters) {
    if (parameter.use == Parameter::setting) keys.push_back(parameter.name.substr(2));
  }
  for (const Command& subcommand : command.subcommands) collect_keys(subcommand, keys);
}

/// What stands between the quotes that the text opens with, and what follows them. A word processor curls
/// them.
std::optional<std::pair<std::string_view, std::string_view>> split_quoted(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> kQuotes[] = {
      {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};
  for (const auto& [open, close] : kQuotes) {
    const std::size_t end = text.find(close, open.size());
    if (!text.starts_with(open) || end == std::string_view::npos) continue;
    return std::pair(text.substr(open.size(), end - open.size()), text.substr(end + close.size()));
  }
  return std::nullopt;
}

/// A quoted value is taken whole; in any other, a `#` after a blank starts a comment, as does a lone `;`.
std::string_view config_value(std::string_view text) {
  text = trim_pasted(text);
  if (const auto quoted = split_quoted(text)) return quoted->first;
  if (text == "#" || text.starts_with("# ")) return "";
  return trim_pasted(text.substr(0, std::min({text.find(" #"), text.find("\t#"), text.find(" ; ")})));
}

struct Entry {
  std::string value;
  /// "FILE, line N"
  std::string origin;
};

/// By option: "--task-size".
using Config = std::map<std::string, Entry>;

std::string config_text(const Arguments& arguments) {
  const std::string& path = arguments["--config"];
  std::optional<std::string> bytes = read_file(path, kMaxConfigBytes);
  if (!bytes) throw InputError(arguments.with_origin("--config", "there is no config file " + path));
  try {
    return decode_text(std::move(*bytes));
  } catch (const InputError& error) {
    throw InputError(path + ", " + error.what());
  }
}

Config read_config(const Arguments& arguments, const Command& program) {
  const std::string text = config_text(arguments);
  std::vector<std::string> keys;
  collect_keys(program, keys);

  Config config;
  std::size_t number = 0;
  for (const std::string_view line : lines_of(text)) {
    const std::string origin = fmt::format("{}, line {}", arguments["--config"], ++number);
    const std::string_view entry = trim_pasted(line);
    if (entry.empty() || entry.starts_with('#') || entry.starts_with(';')) continue;
    const std::size_t equals = entry.find('=');
    if (equals == entry.npos) throw InputError(origin + ": expected key = value");
    std::string key = lower_case(trim_pasted(without_typography(std::string(entry.substr(0, equals)))));
    std::replace(key.begin(), key.end(), '_', '-');
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) {
      throw InputError(fmt::format("{}: unknown key \"{}\".{}", origin, key, suggestion(key, keys)));
    }
    if (!config.emplace("--" + key, Entry{std::string(config_value(entry.substr(equals + 1))), origin})
             .second) {
      throw InputError(fmt::format("{}: \"{}\" is set twice", origin, key));
    }
  }
  return config;
}

/// Where a value was found, which decides how much a shell has already done to it.
enum class Source { command_line, environment, config_file };

/// Files of variables that Docker or Windows wrote leave quotes and carriage returns in the values.
std::string tidied(std::string_view value, Source source) {
  if (source == Source::environment) {
    value = trim_pasted(value);
    if (const auto quoted = split_quoted(value); quoted && quoted->second.empty()) value = quoted->first;
  }
  while (value.ends_with('\r') || value.ends_with('\n')) value.remove_suffix(1);
  return std::string(value);
}

/// The path that `given` stands for. If only the literal one exists, it may hold somebody's jobs and keys, so
/// it stays in use.
std::string path_meant(const std::string& given, Source source) {
  const auto exists = [](const std::string& path) {
    std::error_code unreachable;
    return std::filesystem::exists(path, unreachable);
  };
  std::string meant = tidied(given, source);
  try {
    meant = expand_home(meant);
    if (source != Source::command_line) meant = expand_variables(meant);
  } catch (const InputError&) {
    if (exists(given)) return given;
    throw;
  }
  if (meant == given || !exists(given)) return meant;
  const std::string literal = std::filesystem::absolute(given);
  if (exists(meant)) {
    console::warn(fmt::format("Using \"{}\", and not \"{}\", which also exists.", meant, literal));
    return meant;
  }
  console::warn(
      fmt::format("Using \"{}\", which exists. If you meant \"{}\", move it there.", literal, meant));
  return given;
}

bool is_on(const std::string& flag, const std::string& value) {
  const std::string word = lower_case(value);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw InputError(fmt::format("the setting for {} is \"{}\"; it must be true or false", flag, value));
}

/// Takes a setting from the first source that has it.
Source fill(const std::string& name, const Config& config, Arguments& arguments) {
  if (arguments.has(name)) return Source::command_line;
  const std::string variable = variable_of(name);
  if (const char* value = std::getenv(variable.c_str()); value != nullptr && !trim_pasted(value).empty()) {
    arguments.offer(name, value, variable);
    return Source::environment;
  }
  if (const auto entry = config.find(name); entry != config.end()) {
    arguments.offer(name, entry->second.value, entry->second.origin);
  }
  return Source::config_file;
}

/// Gives the parameter its final value, or none.
void settle(const Parameter& parameter, const Config& config, Arguments& arguments) {
  const std::string& name = parameter.name;
  const bool is_setting = parameter.use == Parameter::setting;
  const Source source = is_setting ? fill(name, config, arguments) : Source::command_line;
  const std::string& kind = is_option(name) ? parameter.value : name;
  const auto value = arguments.read(name, [&](const std::string& given) -> std::optional<std::string> {
    if (kind == "FILE" || kind == "DIR") return path_meant(given, source);
    const std::string text = tidied(given, source);
    const bool is_off = kind.empty() && source != Source::command_line && !is_on(name, text);
    const bool is_default =
        is_setting && (kind == "N" || kind == "SIZE" || kind == "TARGET") && lower_case(text) == "auto";
    return is_off || is_default ? std::nullopt : std::optional(text);
  });
  if (value && *value) {
    arguments.replace(name, **value);
  } else {
    arguments.remove(name);
  }
}

}  // namespace

std::string variable_of(const std::string& option) {
  std::string variable = "PRIMEHERD_";
  for (const char letter : option.substr(2)) {
    variable += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
  }
  return variable;
}

void add_settings(const Command& program, const std::vector<const Command*>& path, Arguments& arguments) {
  settle({"--config", "FILE", "", Parameter::setting}, {}, arguments);
  const Config config = arguments.has("--config") ? read_config(arguments, program) : Config();
  for (const Command* command : path) {
    for (const Parameter& parameter : command->parameters) {
      if (parameter.name != "--config") settle(parameter, config, arguments);
    }
  }
}

std::string suggestion(const std::string& mistyped, const std::vector<std::string>& candidates) {
  std::string best;
  std::size_t least = std::min<std::size_t>(3, mistyped.size());
  for (const std::string& candidate : candidates) {
    const bool abbreviates = mistyped.size() >= 3 && candidate.starts_with(mistyped);
    const std::size_t distance = abbreviates ? 1 : edit_distance(mistyped, candidate);
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best.empty() ? "" : " Did you mean " + best + "?";
}

}  // namespace primeherd
