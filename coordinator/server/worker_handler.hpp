#pragma once
// Between a worker's bytes and the scheduler. It touches no socket, so tests can put any bytes through it.

#include "coordinator/scheduler/scheduler.hpp"
#include "proto/work.pb.h"

namespace primeherd {

struct WorkerCall {
  /// Proven by the handshake.
  VolunteerId volunteer{};
  std::string route;
  std::string_view bytes;
};

/// The reply may be sent only after the commit. Throws if storage fails, and JobFault.
wire::Reply answer_worker(Scheduler& scheduler, const PublicKey& coordinator, const WorkerCall& call);

/// Turns the request down without acting on it.
wire::Reply refuse_worker(std::string_view request, wire::Refusal::Cause cause, const std::string& text);

}  // namespace primeherd
