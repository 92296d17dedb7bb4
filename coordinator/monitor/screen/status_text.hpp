#pragma once

#include <ctime>

#include "coordinator/monitor/screen/styled_text.hpp"
#include "proto/status.pb.h"

namespace primeherd::screen {

/// The room to write in. What matters least is left out first when rows run short.
struct Room {
  std::size_t columns = kUnlimited;
  std::size_t rows = kUnlimited;
};

/// The coordinator, the unfinished jobs, and the latest few of the rest.
Lines overview_text(const view::Status& status, Room room, std::time_t now);

/// The coordinator and the one job that the status holds, in detail.
Lines job_text(const view::Status& status, Room room, std::time_t now);

/// In local time, by a format of strftime.
std::string clock_text(std::time_t time, const char* format);

}  // namespace primeherd::screen
