#pragma once

#include "common/command/command.hpp"

namespace primeherd {

inline bool is_option(const std::string& name) { return name.starts_with("--"); }

inline bool is_required(const Parameter& parameter) {
  return parameter.use == Parameter::required || parameter.use == Parameter::several;
}

/// PRIMEHERD_TASK_SIZE for --task-size.
std::string variable_of(const std::string& option);

/// Fills the settings of the commands on `path` that the command line left open: from the environment,
/// then from the config file. A key that no command of `program` knows is an InputError. Then does for every
/// value what a shell or a person would expect: drops a stray line end, expands a path, and resolves `auto`.
void add_settings(const Command& program, const std::vector<const Command*>& path, Arguments& arguments);

/// " Did you mean X?" for the candidate that is a slip of the finger away, or "".
std::string suggestion(const std::string& mistyped, const std::vector<std::string>& candidates);

}  // namespace primeherd
