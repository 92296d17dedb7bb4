#pragma once

#include <span>

#include "common/command/command.hpp"

namespace primeherd {

/// What --help prints for the last of these commands, which lead down from the program. CLI11 could write
/// it, but each of its versions has another layout, and scripts read the help too.
std::string help_text(std::span<const Command* const> path);

}  // namespace primeherd
