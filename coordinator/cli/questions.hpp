#pragma once
// How each question is typed. It is the same on its own and after `submit`.

#include "coordinator/cli/context.hpp"

namespace primeherd {

/// Its name, summary and parameters.
Command question_command(Question::Kind kind, const std::string& example,
                         const std::function<void(Context&)>& body);

/// Throws InputError.
Question read_question(Question::Kind kind, const Context& context);

/// What --format or --json asks for, if either does.
std::optional<TableFormat> format_of(const Context& context);

/// For --anchor.
Parameter anchor_parameter();
bool allows_anchor(const Context& context);

}  // namespace primeherd
