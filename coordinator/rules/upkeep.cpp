// What happens without being asked for: at each tick, and at the end of each batch.

#include "coordinator/rules/audit.hpp"
#include "coordinator/rules/jobs.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/provenance.hpp"
#include "coordinator/rules/reuse.hpp"
#include "coordinator/rules/rules.hpp"
#include "coordinator/rules/settlement.hpp"

namespace primeherd {
namespace {

/// Tasks for one job in one batch; some ten milliseconds of work.
constexpr std::size_t kSlice = 512;
constexpr Seconds kMachineStoreInterval{5};

void review_workers(Herd& herd) {
  std::vector<WorkerId> gone;
  for (const auto& [id, worker] : herd.roster.workers()) {
    if (herd.now.steady - worker.last_seen > herd.policy.lease_time) gone.push_back(id);
  }
  for (const WorkerId id : gone) leave(herd, *herd.roster.find_worker(id));

  herd.connected_volunteers.clear();
  for (const auto& [id, volunteer] : herd.roster.volunteers()) {
    if (id != kHouse && volunteer.standing == Volunteer::Standing::good &&
        !herd.is_silent(volunteer.last_seen)) {
      herd.connected_volunteers.push_back(id);
    }
  }
}

void finish(Herd& herd, LiveJob& job) {
  // Two sums that were kept apart.
  if (job.settled.primes != primes_in(job.range(), job.total)) {
    return fail_job(herd, job, "its sums contradict each other, so the database is damaged");
  }
  set_state(herd, job, Job::State::done, "Done");
  derive_checkpoints(herd, job);
}

/// True if there is more to do.
bool advance(Herd& herd, LiveJob& job) {
  bool has_more = job.state == Job::State::running && reuse_tasks(herd, job, kSlice);
  has_more |= advance_settled_end(herd, job, kSlice);
  if (job.state != Job::State::running) return has_more;
  const AuditState state = audit(herd, job, kSlice);
  if (state == AuditState::satisfied && job.settled_end == job.range().end) finish(herd, job);
  return has_more || state == AuditState::busy;
}

}  // namespace

void tick(Herd& herd) {
  review_leases(herd);
  review_workers(herd);
  for (const JobId id : herd.running) {
    LiveJob& job = herd.jobs.at(id);
    job.pace.sample(herd.now.steady, job.active_leases > 0);
  }
}

bool conclude(Herd& herd) {
  std::set<JobId> unfinished;
  // Advancing one job may change others.
  for (const JobId id : std::set(herd.changed)) {
    if (advance(herd, herd.jobs.at(id))) unfinished.insert(id);
    herd.changed.erase(id);
    herd.records.put(herd.jobs.at(id));
  }
  for (const JobId id : herd.changed) herd.records.put(herd.jobs.at(id));
  herd.changed.merge(unfinished);

  const bool with_machines = herd.now.steady - herd.machines_stored >= kMachineStoreInterval;
  if (with_machines) herd.machines_stored = herd.now.steady;
  herd.roster.store_changes(with_machines);
  return !herd.changed.empty();
}

}  // namespace primeherd
