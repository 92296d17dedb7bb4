#include "common/system/paths.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "common/numbers/input_error.hpp"

namespace primeherd {

std::string expand_home(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const std::size_t slash = std::min(path.find('/'), path.size());
  const std::string user = path.substr(1, slash - 1);
  const char* home = std::getenv("HOME");
  if (user.empty() && home != nullptr && *home != '\0') return home + path.substr(slash);
  const passwd* account = user.empty() ? getpwuid(geteuid()) : getpwnam(user.c_str());
  if (account != nullptr) return account->pw_dir + path.substr(slash);
  if (user.empty()) throw InputError("HOME is not set, so ~ means nothing in " + path);
  if (slash == path.size()) return path;
  throw InputError("there is no user " + user + ", so ~" + user + " means nothing in " + path);
}

std::string expand_variables(std::string_view path) {
  const auto starts_name = [](char c) {
    return c == '_' || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
  };
  const auto continues_name = [&](char c) { return starts_name(c) || (c >= '0' && c <= '9'); };
  std::string expanded;
  for (std::string_view rest = path; !rest.empty();) {
    const bool is_braced = rest.starts_with("${");
    const std::string_view after = rest.substr(is_braced ? 2 : 1);
    const std::string name(after.begin(), std::find_if_not(after.begin(), after.end(), continues_name));
    const bool is_closed = !is_braced || after.substr(name.size()).starts_with('}');
    if (rest.front() != '$' || name.empty() || !starts_name(name.front()) || !is_closed) {
      expanded += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    const char* value = std::getenv(name.c_str());
    if (value == nullptr || *value == '\0') {
      throw InputError(std::string(path) + " needs the variable " + name + ", which is not set");
    }
    expanded += value;
    rest = after.substr(name.size() + (is_braced ? 1 : 0));
  }
  return expanded;
}

}  // namespace primeherd
