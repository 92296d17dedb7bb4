#pragma once

#include "coordinator/monitor/screen/styled_text.hpp"
#include "proto/status.pb.h"

namespace primeherd::screen {

/// A summary, then a table of at most `limit` machines and at most `limit` invites that no machine has
/// used. Suspended machines come first, then the connected ones, each by their share of the work.
Lines workers_text(const view::Workers& workers, std::size_t width, std::size_t limit);

}  // namespace primeherd::screen
