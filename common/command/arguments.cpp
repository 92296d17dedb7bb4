#include <algorithm>

#include "common/command/command.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/text_file.hpp"

namespace primeherd {

std::optional<std::string> Arguments::find(const std::string& name) const {
  return has(name) ? std::optional((*this)[name]) : std::nullopt;
}

std::size_t Arguments::choice(const std::string& name, const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), lower_case(find(name).value_or(choices[0])));
  if (found != choices.end()) return found - choices.begin();
  std::string list;
  for (const std::string& choice : choices) list += (list.empty() ? "" : ", ") + choice;
  refuse(name, name + " is \"" + (*this)[name] + "\"; it must be one of " + list);
}

std::optional<u128> Arguments::number(const std::string& name, u128 least, u128 most) const {
  return read(name, [&](const std::string& text) {
    const u128 value = parse_number(text, std::max(most, kMaxNumber));
    if (value < least) throw InputError(name + " must be at least " + to_short_string(least));
    if (value > most) throw InputError(name + " must be at most " + to_short_string(most));
    return value;
  });
}

std::string Arguments::with_origin(const std::string& name, const std::string& message) const {
  return has(name) && !values_.at(name).origin.empty() ? values_.at(name).origin + ": " + message : message;
}

void Arguments::refuse(const std::string& name, const std::string& cause) const {
  const std::string message = with_origin(name, cause);
  // On the command line it is the option that tells which of several values is meant.
  throw InputError(message == cause && !cause.starts_with(name) ? name + ": " + cause : message);
}

}  // namespace primeherd
