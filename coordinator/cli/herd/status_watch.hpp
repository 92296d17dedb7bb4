#pragma once

#include "coordinator/cli/herd/status_source.hpp"

namespace primeherd {

/// Shows the status again and again: in place on a terminal, and one report after another anywhere else.
/// Returns when the user quits, or when the one job that is watched ends. Throws Interrupted.
void watch_status(const Invocation& context, StatusSource& source);

}  // namespace primeherd
