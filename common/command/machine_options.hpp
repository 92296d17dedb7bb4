#pragma once
// The options that both programs have.

#include "common/command/command.hpp"
#include "common/machine/allowance.hpp"
#include "common/sieve/sieve.hpp"
#include "common/system/files.hpp"

namespace primeherd {

/// --state, --threads, --memory, --vector and --quiet.
std::vector<Parameter> machine_parameters();

Path state_directory(const Arguments& arguments);

/// The kernel's part of what the user or the system allows. Also applies --vector.
SieveOptions sieve_options(const Arguments& arguments);

}  // namespace primeherd
