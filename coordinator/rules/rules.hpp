#pragma once
// Everything that can happen to a herd. The caller sets `herd.now`, applies a batch of these, calls
// `conclude`, commits the records, and only then sends any reply.
//
// An InputError is thrown before anything has changed. After any other exception the herd is spoilt.

#include <variant>

#include "coordinator/rules/herd.hpp"

namespace primeherd {

// From workers.

struct Rebuff {
  enum class Cause { revoked, over_limit };
  Cause cause;
  std::string text;
};

/// Comes before each of the others.
std::variant<Presence*, Rebuff> admit(Herd& herd, VolunteerId volunteer, const Introduction& introduction);

/// A worker that already holds a lease has missed the reply, and gets the same again.
std::optional<Assignment> ask(Herd& herd, Presence& worker, std::optional<Seconds> time_left = std::nullopt);

/// False if the worker should drop the task.
bool heartbeat(Herd& herd, Presence& worker, LeaseId lease, double fraction);

struct Receipt {
  enum class Outcome { accepted, duplicate, unneeded, rejected };
  Outcome outcome;
  std::string reason;
};

/// The caller has checked the signature against the worker's key, and that the claim names this coordinator.
/// The worker may be suspended by it.
Receipt report(Herd& herd, Presence& worker, const Claim& claim, const SignedClaim& evidence);

/// `worker` is gone afterwards.
void leave(Herd& herd, Presence& worker);

// From the owner.

JobId submit(Herd& herd, const Order& order);
/// Tasks in hand are finished, but no more are handed out.
void pause(Herd& herd, JobId id, const std::string& trouble = "");
void resume(Herd& herd, JobId id);
void cancel(Herd& herd, JobId id);

/// Inviting a name again changes nothing.
void invite(Herd& herd, const std::string& name, const PublicKey& transport_key, bool trusted);
/// Returns how many tasks are done again, which is none without `redo`.
std::size_t ban(Herd& herd, const std::string& name, bool redo);
/// Also lifts suspensions. The volunteer starts its probation again.
void unban(Herd& herd, const std::string& name);

// From libprimecount, for a position in `wanted_probes`.

void probe_finished(Herd& herd, JobId id, u128 position, u128 pi);

// From the clock.

/// A few times a second.
void tick(Herd& herd);

/// Ends a batch: advances, audits and finishes the jobs that changed, and stores them. It does a bounded
/// amount of work, and returns true if it should be called again soon.
bool conclude(Herd& herd);

/// Throws InputError if there is no such job.
LiveJob& find_job(Herd& herd, JobId id);

}  // namespace primeherd
