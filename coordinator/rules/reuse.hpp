#pragma once
// A job takes over, signatures and all, the tasks that an ended job has settled within its range. From then
// on they are its own: audited, repeated and voided like any other.

#include "coordinator/rules/herd.hpp"

namespace primeherd {

void find_donors(const Herd& herd, LiveJob& job);

/// The first donor's task at or beyond the frontier.
std::optional<Task> next_reusable(const Herd& herd, const LiveJob& job);

/// Copies at most `limit` tasks that begin at the frontier. True if there may be more.
bool reuse_tasks(Herd& herd, LiveJob& job, std::size_t limit);

}  // namespace primeherd
