#pragma once
// The commands that answer a question.

#include "common/command/command.hpp"

namespace primeherd {

// asking.cpp
/// One for each question in the registry, which computes it on this machine.
std::vector<Command> question_commands();
Command submit_command();

// These are never jobs.
Command primes_command();
Command next_command();
Command prev_command();

}  // namespace primeherd
