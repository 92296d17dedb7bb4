#pragma once

#include <string>

#include "proto/status.pb.h"

namespace primeherd {

/// Prometheus text. The series of volunteers and of ended jobs are bounded in number, and machines have none.
std::string metrics_text(const view::Status& status, const view::Workers& workers);

}  // namespace primeherd
