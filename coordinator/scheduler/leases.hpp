#pragma once

#include <map>
#include <unordered_map>

#include "coordinator/scheduler/records.hpp"

namespace primeherd {

struct LiveLease : Lease {
  VolunteerId volunteer{};
  /// Its holder is believed to be working on it. Otherwise it has lapsed, but a late result is still welcome.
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

/// Who is working on what. No other object records a lease.
///
/// Invariants: every stored lease is here, and listed under its task; a worker has at most one active lease;
/// the counts by volunteer and by job are those of the active leases.
class Leases {
 public:
  /// Both references outlive it.
  Leases(Records& records, const Moment& now) : records_(records), now_(now) {}

  [[nodiscard]] const LiveLease* find(LeaseId id) const;
  /// The worker's active lease, if it has one.
  [[nodiscard]] const LiveLease* held_by(WorkerId worker) const;
  /// Oldest first, active or not.
  [[nodiscard]] std::vector<const LiveLease*> on(TaskKey task) const;
  [[nodiscard]] bool has_any(TaskKey task) const { return by_task_.contains(task); }
  [[nodiscard]] bool has_active(TaskKey task) const;
  [[nodiscard]] const std::unordered_map<LeaseId, LiveLease>& all() const { return leases_; }
  [[nodiscard]] const std::map<WorkerId, LeaseId>& active() const { return by_worker_; }
  [[nodiscard]] std::size_t active_count(VolunteerId volunteer) const;
  [[nodiscard]] std::size_t active_count(JobId job) const;

  /// Stores a new, active lease. The worker must hold no other.
  const LiveLease& grant(const Lease& lease, const Volunteer& volunteer);
  /// Brings back a stored lease, as lapsed.
  void restore(const Lease& lease, VolunteerId volunteer);
  /// The worker must hold no other.
  void activate(LeaseId id);
  void lapse(LeaseId id);
  /// Forgets the lease, here and on the disk.
  void end(LeaseId id);

  void note_heard(LeaseId id) { leases_.at(id).last_heard = now_.steady; }
  void note_progress(LeaseId id, double fraction);
  /// The coordinator itself was away for this long, so no lease has aged meanwhile.
  void excuse(Seconds absence);

  void check_invariants() const;

 private:
  Records& records_;
  const Moment& now_;
  std::unordered_map<LeaseId, LiveLease> leases_;
  std::map<TaskKey, std::vector<LeaseId>> by_task_;
  std::map<WorkerId, LeaseId> by_worker_;
  std::map<VolunteerId, std::size_t> active_by_volunteer_;
  std::map<JobId, std::size_t> active_by_job_;
};

}  // namespace primeherd
