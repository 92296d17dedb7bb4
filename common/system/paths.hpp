#pragma once
// Paths that reach us without having passed through a shell.

#include <stdexcept>
#include <string>
#include <string_view>

namespace primeherd {

/// Replaces a leading `~` or `~user` with that home directory. Like a shell, leaves the name `~other` alone
/// if there is no such user; but throws InputError for `~other/file`, and for `~` without a home.
std::string expand_home(const std::string& path);

/// Replaces each `$NAME` and `${NAME}` with that environment variable. Throws InputError if one is not set.
std::string expand_variables(std::string_view path);

/// A state directory cannot be made or written to. Its own type lets the message name the setting at fault.
class UnusableStateDirectory : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace primeherd
