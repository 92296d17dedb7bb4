#pragma once
// What simulated workers say and hear, and the two ways in which that reaches the scheduler.

#include "coordinator/scheduler/scheduler.hpp"

namespace primeherd::simulation {

inline constexpr PublicKey kCoordinator{7};

struct Report {
  Claim claim;
  SignedClaim evidence;
};

/// With no key, the signature is left blank.
std::shared_ptr<const Report> make_report(const Claim& claim, const SigningKey* key);

struct Request {
  enum class Kind { ask, heartbeat, report, report_and_ask, leave };

  Kind kind = Kind::ask;
  std::optional<Seconds> time_left;
  LeaseId lease{};
  double fraction = 0;
  std::shared_ptr<const Report> report;
};

struct Reply {
  std::optional<Refusal> refusal;
  std::optional<Receipt> receipt;
  std::optional<Assignment> task;
  bool drop = false;
  /// To a request for a task that brought none: no job has work left for this worker.
  bool queue_empty = false;
};

/// Serialised, through the server's own handler, which checks signatures.
Reply over_the_wire(Scheduler& scheduler, VolunteerId volunteer, const Introduction& sender,
                    const Request& request);

/// Straight to the scheduler, which is several times as quick.
Reply directly(Scheduler& scheduler, VolunteerId volunteer, const Introduction& sender,
               const Request& request);

}  // namespace primeherd::simulation
