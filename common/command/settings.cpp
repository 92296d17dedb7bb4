#include "common/command/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "common/numbers/input_error.hpp"
#include "common/system/files.hpp"
#include "common/system/text.hpp"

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

std::optional<std::string> from_environment(const std::string& option) {
  const char* value = std::getenv(variable_of(option).c_str());
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

void collect_keys(const Command& command, std::vector<std::string>& keys) {
  for (const Parameter& parameter : command.parameters) {
    if (parameter.use == Parameter::setting) keys.push_back(parameter.name.substr(2));
  }
  for (const Command& subcommand : command.subcommands) collect_keys(subcommand, keys);
}

/// A quoted value is taken whole; in any other, a `#` after a blank starts a comment.
std::string_view bare_value(std::string_view text) {
  if (text.starts_with('"') || text.starts_with('\'')) {
    if (const auto close = text.find(text[0], 1); close != text.npos) return text.substr(1, close - 1);
  }
  return trim(text.substr(0, std::min(text.find(" #"), text.find("\t#"))));
}

Arguments read_config(const std::string& path, const Command& program) {
  auto text = read_file(path, kMaxConfigBytes);
  if (!text) throw InputError("there is no config file " + path);
  if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
  std::vector<std::string> keys;
  collect_keys(program, keys);

  Arguments config;
  std::istringstream lines(*text);
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const auto refusal = [&](const std::string& cause) {
      return InputError(fmt::format("{}, line {}: {}", path, number, cause));
    };
    const std::string_view entry = trim(line);
    if (entry.empty() || entry.starts_with('#')) continue;
    const std::size_t equals = entry.find('=');
    if (equals == entry.npos) throw refusal("expected key = value");
    std::string key(trim(entry.substr(0, equals)));
    std::replace(key.begin(), key.end(), '_', '-');
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) {
      throw refusal(fmt::format("unknown key \"{}\".{}", key, suggestion(key, keys)));
    }
    if (config.has("--" + key)) throw refusal(fmt::format("\"{}\" is set twice", key));
    config.offer("--" + key, std::string(bare_value(trim(entry.substr(equals + 1)))));
  }
  return config;
}

bool is_on(const std::string& flag, const std::string& value) {
  if (value == "true" || value == "yes" || value == "on" || value == "1") return true;
  if (value == "false" || value == "no" || value == "off" || value == "0") return false;
  throw InputError(fmt::format("the setting for {} is \"{}\"; it must be true or false", flag, value));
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
  const auto file = arguments.has("--config") ? arguments.find("--config") : from_environment("--config");
  const Arguments config = file ? read_config(*file, program) : Arguments();
  for (const Command* command : path) {
    for (const Parameter& parameter : command->parameters) {
      if (parameter.use != Parameter::setting) continue;
      auto value = from_environment(parameter.name);
      if (!value) value = config.find(parameter.name);
      if (value && (!parameter.value.empty() || is_on(parameter.name, *value))) {
        arguments.offer(parameter.name, *value);
      }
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
