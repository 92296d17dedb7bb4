#pragma once

#include "common/command/command.hpp"

namespace primeherd {

/// The program's man page, in roff, with every command and option that it declares.
std::string manual_page(const Command& program, const std::string& version);

}  // namespace primeherd
