#pragma once

#include <unordered_map>

#include "coordinator/rules/checkpoints.hpp"
#include "coordinator/rules/pace.hpp"
#include "coordinator/rules/policy.hpp"
#include "coordinator/rules/roster.hpp"

namespace primeherd {

/// Whose result an open task waits for.
enum class Need { first, second, trusted, house };
inline constexpr std::array kNeedsByUrgency{Need::house, Need::trusted, Need::second, Need::first};

struct OpenTask : Task {
  /// The live ones, without their evidence.
  std::vector<Result> results;
  /// Oldest first, active or not.
  std::vector<LeaseId> leases;
  /// On a reference core.
  Seconds cost{};
  /// How much of its first computation has been reported.
  double fraction = 0;
  Seconds waiting_since{};
};

struct LiveLease : Lease {
  VolunteerId volunteer{};
  /// Its holder is believed to be working on it.
  bool active = false;
  /// Nothing if that was before a restart.
  std::optional<Seconds> granted;
  /// An untrusted volunteer's new lease on a task takes this over from its old ones, so that it cannot keep
  /// the task by handing it back and asking again.
  Seconds held_since{};
  Seconds last_heard{};
  Seconds last_progress{};
  double fraction = 0;
};

struct LiveJob : Job {
  /// By their beginnings. Every other task is settled, and only in the records.
  std::map<u128, OpenTask> open;
  /// For each Need, the open tasks that have no active lease.
  std::array<std::set<u128>, kNeedsByUrgency.size()> waiting;
  /// Leased tasks that were slow at the latest tick, worst first; and those held for very long.
  std::vector<u128> laggards;
  std::vector<u128> overdue;
  /// The positions at which π is wanted from libprimecount, oldest first.
  std::deque<u128> wanted_probes;
  /// Ended jobs whose results this one may reuse.
  std::vector<JobId> donors;
  /// The job that has had the least gets the next worker.
  Seconds served{};
  std::size_t active_leases = 0;
  Pace pace;

  std::set<u128>& waiting_for(Need need) { return waiting[static_cast<std::size_t>(need)]; }
};

struct Moment {
  Seconds steady{};
  WallTime wall = 0;
};

/// All that the rules keep in memory; rules.hpp has what happens to it. The rules touch no socket, clock or
/// thread: time and chance come in through these fields, and rows go out through `records`.
struct Herd {
  /// Loads what is stored. That takes time for the open tasks, but none for the settled.
  Herd(Records& storage, Policy numbers, std::function<std::uint64_t()> chance, Moment start);

  Records& records;
  const Policy policy;
  /// Volunteers must not be able to predict it.
  const std::function<std::uint64_t()> random;
  /// Set by the caller before each batch of events.
  Moment now;

  Roster roster;
  std::map<JobId, LiveJob> jobs;
  std::set<JobId> running;
  std::unordered_map<LeaseId, LiveLease> leases;
  /// Each worker has at most one active lease.
  std::map<WorkerId, LeaseId> held;
  /// Workers whose latest request found no task: those of volunteers, and those of the house.
  std::set<WorkerId> idle;
  std::set<WorkerId> idle_house;
  /// Untrusted or trusted, but not the house; as of the latest tick.
  std::vector<VolunteerId> connected_volunteers;
  /// `served` of the job that got the latest worker. A job that was idle saves up no credit.
  Seconds turn{};

  /// Jobs to look over and store at the end of the batch.
  std::set<JobId> changed;
  Seconds machines_stored{};

  /// For the caller to take after each commit: workers to call in, and events to log.
  std::vector<WorkerId> nudges;
  std::vector<Event> news;

  [[nodiscard]] Checkpoints checkpoints() const { return Checkpoints(&records); }
  /// Of a part of the job, on a reference core.
  [[nodiscard]] Seconds cost(const Job& job, Interval part,
                             std::uint64_t memory_bytes = SieveOptions{}.memory_bytes) const;
  /// Uniform in [0, 1).
  [[nodiscard]] double draw() const;
  /// How often workers should call: less often as they grow in number.
  [[nodiscard]] Seconds request_interval() const;
  /// Whether someone last heard then has missed several calls.
  [[nodiscard]] bool is_silent(Seconds last_heard) const;
  void announce(std::optional<JobId> job, std::string text);
  /// Calls in that many idle volunteers, and the house.
  void nudge_idle(std::size_t count);
};

}  // namespace primeherd
