#pragma once
// What a sieve job keeps in the scheduler's rows. The numbers of all enumerations here are stored.
//
// A position p lies between the integers p-1 and p. Tasks meet at positions, and "π at position p" is π(p-1).

#include <deque>

#include "coordinator/jobs/sieve/question.hpp"
#include "coordinator/scheduler/model.hpp"

namespace primeherd {

/// Sums over the tasks from a job's beginning up to some position: the prefix of its lane.
struct RunningTotal {
  RunningTotal() = default;
  explicit RunningTotal(const std::string& prefix);
  [[nodiscard]] std::string text() const;

  u128 primes = 0;
  /// The primes 6c+1.
  u128 alphas = 0;
  /// The integers that rest on one untrusted result.
  u128 unreplicated = 0;
};

/// The known values of π that a job's counts have been compared with, from left to right.
///
/// Invariant: for any two of those values, their difference equals the job's count of the primes between
/// them.
struct AuditTrail {
  /// Nothing below this position is left to compare.
  u128 next = 0;
  /// From the first value to the last; nothing before the first.
  std::optional<Interval> compared;
  /// π, and the job's own running count, at `compared->end`.
  u128 pi = 0;
  u128 primes = 0;
  /// From the first independent value to the last. A value that came from sieving is compared too, since a
  /// mismatch shows a fault. But agreement with it proves nothing: the same liar may be behind both.
  std::optional<Interval> audited;
  /// One of the values is solid.
  bool solid = false;
  /// How many of the independent values are checkpoints, and how many were computed for this audit.
  std::uint32_t checkpoints = 0;
  std::uint32_t points = 0;
};

/// Which values of π are computed for a job's audit.
struct AuditPlan {
  enum class Stage { unopened = 0, rounds = 1, closed = 2, too_expensive = 3 };

  Stage stage = Stage::unopened;
  Seconds spent{};
  /// Where the latest round ended.
  u128 round_end = 0;
  /// The positions at which π is still wanted, oldest first.
  std::deque<u128> wanted;
};

struct SieveState {
  /// Of a job that has yet to start.
  SieveState(const SieveQuestion& asked, std::optional<u128> from);
  /// Throws Malformed.
  explicit SieveState(const std::string& details);
  [[nodiscard]] std::string text() const;

  [[nodiscard]] Interval range() const { return work.interval; }
  void restart_audit() { trail = {.next = range().begin}; }

  SieveQuestion question;
  /// The checkpoint at one end of the range, if there is one.
  std::optional<u128> base;
  /// Follows from those two.
  Work work;
  /// Over all settled tasks, wherever they lie.
  Tally total;
  AuditTrail trail;
  AuditPlan plan;
  /// Results that a contradicted value came from. Until they have been audited, or confirmed by a local
  /// worker, the job neither finishes nor gives results to others. It begins and ends at bounds of tasks.
  Interval doubted;
  /// The whole range has been doubted once, so doubting it again would find nothing.
  bool was_doubted = false;
};

/// The kind and the details of the order for a sieve job.
Order sieve_order(const SieveQuestion& question, std::optional<u128> base);

inline constexpr const char* kSieveKind = "sieve";

}  // namespace primeherd
