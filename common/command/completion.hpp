#pragma once

#include "common/command/command.hpp"

namespace primeherd {

/// What the last of `words` could become, given those before it; the program's own name is not among them.
/// The single word ":file" or ":directory" leaves the listing to the shell.
std::vector<std::string> completions(const Command& program, const std::vector<std::string>& words);

}  // namespace primeherd
