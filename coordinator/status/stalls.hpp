#pragma once
// Why a job is not moving, or not as fast as its workers could make it.

#include "coordinator/status/attendance.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {

struct Stall {
  /// One of those that proto/status.proto lists.
  std::string code;
  std::string why;
  std::string advice;
  /// If the job still ends by itself, and this stall decides when.
  std::optional<Seconds> time_left;
};

/// `cost_left` is that of the first computation of all that the job has left.
std::optional<Stall> stall_of(const Core& core, const LiveJob& job, Seconds cost_left,
                              const Circumstances& circumstances, const Attendance& attendance);

}  // namespace primeherd
