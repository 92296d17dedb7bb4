#pragma once
// The commands that run the herd and look after its state. Each is defined in the file of its name.

#include "common/command/command.hpp"

namespace primeherd {

Command serve_command();
Command invite_command();
Command wait_command();
Command status_command();
Command jobs_command();
Command workers_command();
Command checkpoint_command();
Command export_command();
Command verify_command();
std::vector<Command> steering_commands();

// backup.cpp
Command backup_command();
Command restore_command();

}  // namespace primeherd
