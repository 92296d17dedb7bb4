#pragma once
// The sum of the tasks between two positions must be the difference of π there. audit.cpp walks along the
// known values and runs a mismatch to ground; audit_plan.cpp decides where to compute more of them.

#include "coordinator/rules/herd.hpp"

namespace primeherd {

enum class AuditState {
  /// All that is settled has been checked as far as it will be.
  satisfied,
  /// For a probe, or for tasks that are being done again.
  waiting,
  /// It should be called again.
  busy,
};

/// Compares at most `limit` known values.
AuditState audit(Herd& herd, LiveJob& job, std::size_t limit);

/// A value of π at a position.
struct KnownValue {
  u128 position = 0;
  u128 pi = 0;
  /// Beyond doubt. Any other may be wrong itself.
  bool solid = false;
  bool is_probe = false;
  std::optional<Checkpoint> checkpoint;
};

std::optional<KnownValue> known_at(const Herd& herd, const LiveJob& job, u128 position);

/// Asks for the probes that are due and that the budget allows.
void plan_probes(Herd& herd, LiveJob& job);
void request_probe(Herd& herd, LiveJob& job, u128 position);

/// A bound between two tasks strictly inside the span, at or after that part of its width if there is one.
std::optional<u128> bound_inside(const Herd& herd, const Job& job, Interval span, double part);

}  // namespace primeherd
