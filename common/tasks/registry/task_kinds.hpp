#pragma once
// The list of the kinds of task that this program can do.

#include <functional>
#include <vector>

#include "common/tasks/work.hpp"

namespace primeherd {

/// Makes the kind that a message describes. Throws Malformed unless that can compute the interval.
using TaskKindDecoder = std::function<TaskKindPtr(const wire::Work& message, Interval interval)>;

/// For a program with a kind of its own, such as a test. Call it before any other thread starts.
void add_task_kind(const std::string& name, TaskKindDecoder decoder);

std::vector<std::string> task_kind_names();
/// What a worker can do that does not say.
std::vector<std::string> version_1_task_kind_names();

/// Throws Malformed.
TaskKindPtr decode_task_kind(const wire::Work& message, Interval interval);

}  // namespace primeherd
