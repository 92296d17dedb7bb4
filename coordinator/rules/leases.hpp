#pragma once
// A lease's life, and the queues of tasks that have none.

#include "coordinator/rules/herd.hpp"

namespace primeherd {

LiveLease& grant_lease(Herd& herd, LiveJob& job, OpenTask& task, const Presence& worker);
void restore_lease(Herd& herd, const Lease& stored);

/// The task goes back in the queue, but a late result is still welcome.
void lapse_lease(Herd& herd, LiveLease& lease);

/// Forgets the lease, and calls its holder in to drop the task. The caller requeues or settles that.
void end_lease(Herd& herd, LeaseId id);
void end_all_leases(Herd& herd, OpenTask& task);

/// After any change to an open task: ends the leases that no longer help, and queues it if none is active.
void requeue(Herd& herd, LiveJob& job, OpenTask& task);
void dequeue(LiveJob& job, const OpenTask& task);

/// Notes a lease's progress. That on a task's first computation counts towards the job's pace.
void credit(LiveJob& job, LiveLease& lease, double fraction);

/// How slow the best active lease of the task looks: its age, or the time that it seems to need yet.
Seconds slowness(const Herd& herd, const OpenTask& task);
/// The age of the youngest.
Seconds time_held(const Herd& herd, const OpenTask& task);

/// Lapses what has made no progress, and lists each running job's laggards.
void review_leases(Herd& herd);

}  // namespace primeherd
