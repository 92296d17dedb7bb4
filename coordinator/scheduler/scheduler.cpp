#include "coordinator/scheduler/scheduler.hpp"

#include <algorithm>

namespace primeherd {
namespace {

constexpr Seconds kMachineStoreInterval{5};
/// A shorter gap between two batches is a slow disk rather than an absence.
constexpr Seconds kShortestAbsence{2};

}  // namespace

Scheduler::Scheduler(Records& records, Policy policy, JobKindFactory kinds,
                     std::function<std::uint64_t()> random, Moment now)
    : core_(records, std::move(policy), std::move(kinds), std::move(random), now),
      machines_stored_(now.steady),
      ticked_(now.steady) {
  for (const auto& [id, job] : core_.jobs.loaded())
    core_.jobs.change(id);  // paused ones have parked tasks too
}

void Scheduler::set_time(Moment now) {
  const Seconds gap = now.steady - core_.now.steady;
  core_.now = now;
  if (gap <= std::max(kShortestAbsence, core_.policy.lease_time / 3)) return;
  core_.roster.excuse(gap);
  core_.leases.excuse(gap);
  ticked_ += gap;
}

void Scheduler::note_time_worked() {
  const Seconds elapsed = core_.now.steady - std::exchange(ticked_, core_.now.steady);
  std::set<JobId> worked_on;
  for (const JobId id : core_.jobs.running()) {
    if (core_.leases.active_count(id) > 0) worked_on.insert(core_.jobs.at(id).parent.value_or(id));
  }
  for (const JobId id : worked_on) {
    LiveJob& job = core_.jobs.at(id);
    job.run_time += elapsed;
    job.last_moved = core_.now.wall;
  }
}

void Scheduler::resume(JobId id) {
  lifecycle_.resume(id);
  const std::set<WorkerId>& local = core_.roster.local_workers();
  const bool is_attended = std::any_of(local.begin(), local.end(), [&](WorkerId one) {
    const Presence& worker = *core_.roster.find_worker(one);
    return worker.self.only_job == id && !core_.roster.is_silent(worker.last_seen);
  });
  if (!is_attended) lifecycle_.hand_to_herd(id);
}

void Scheduler::tick() {
  note_time_worked();
  stragglers_.review();
  for (const WorkerId id : core_.roster.review()) leave(id);
  for (const JobId id : core_.jobs.running())
    core_.jobs.at(id).pace.sample(core_.now.steady, core_.leases.active_count(id) > 0);
}

void Scheduler::set_disk_low(bool is_low) {
  if (std::exchange(core_.is_disk_low, is_low) && !is_low)
    core_.roster.nudge_idle(core_.roster.idle_volunteer_workers());
}

void Scheduler::wake_running_jobs() {
  for (const JobId id : core_.jobs.running()) core_.jobs.change(id);
}

std::variant<const Presence*, Refusal> Scheduler::admit(VolunteerId volunteer,
                                                        const Introduction& introduction) {
  const std::size_t local_workers = core_.roster.local_workers().size();
  auto admission = core_.roster.admit(volunteer, introduction);
  if (core_.roster.local_workers().size() > local_workers) wake_running_jobs();  // `local_memory` has changed
  return admission;
}

void Scheduler::leave(WorkerId worker) {
  if (const LiveLease* held = core_.leases.held_by(worker)) {
    core_.jobs.change(held->task.job);  // to store its time
    settlement_.lapse(held->id);
  }
  if (core_.roster.local_workers().contains(worker)) wake_running_jobs();
  core_.roster.remove_worker(worker);
}

std::optional<std::uint64_t> Scheduler::local_memory(const Job& job) const {
  std::optional<std::uint64_t> most;
  for (const WorkerId id : core_.roster.local_workers()) {
    const Presence& worker = *core_.roster.find_worker(id);
    if (worker.self.only_job == job.id || (!job.local && worker.is_referee()))
      most = std::max(most.value_or(0), worker.self.memory_bytes);
  }
  return most;
}

void Scheduler::adopt(JobId id, const Task& source) {
  LiveJob& job = core_.jobs.at(id);
  check_invariant(source.is_settled() && source.interval.begin == job.lanes[source.lane].frontier,
                  "a job adopts a settled task at its frontier");
  OpenTask& task = settlement_.cut(job, source.lane, source.interval.end);
  task.demand = stronger(task.demand, source.demand);
  for (Result& result : core_.records.results(source.key())) {
    if (result.fate != Result::Fate::live) continue;
    result.origin = result.origin.value_or(source.job);
    result.task = task.key();
    settlement_.attach(task, std::move(result));
  }
  job.reused += source.interval.width();
  suspensions_.punish(settlement_.evaluate(task));
  core_.roster.nudge_idle(core_.roster.idle_volunteer_workers());
}

// True if there is more to do.
bool Scheduler::advance(LiveJob& job) {
  if (job.state == Job::State::deleted || job.state == Job::State::failed || job.why_unreadable) return false;
  if (std::exchange(job.has_missed_redos, false)) {
    suspensions_.redo_missed(job.id);
    for (const JobId id : core_.records.subjobs(job.id)) suspensions_.redo_missed(id);
  }
  bool has_more = settlement_.catch_up(job);
  if (job.state != Job::State::running) return has_more;
  // The job was raised to Verify::full on the way.
  for (LaneIndex index = 0; job.verify == Verify::full && index < job.lanes.size(); ++index) {
    const Lane& lane = job.lanes[index];
    if (lane.counted() > lane.replicated) has_more |= recheck(job.id, index, lane.range, Demand::second) > 0;
  }
  has_more |= fault_search_.tend(job);
  const JobKind::Step step = job.meaning->advance(*this, job);
  if (JobTable::add_lanes(job)) core_.roster.nudge_idle(core_.roster.idle_volunteer_workers());
  // While results are being voided, a settled task may be one of them.
  if (step == JobKind::Step::finished && !is_redoing() && job.state == Job::State::running) {
    const auto is_settled = [](const Lane& lane) { return lane.is_settled(); };
    check_invariant(std::all_of(job.lanes.begin(), job.lanes.end(), is_settled), "a finished job is settled");
    if (!fault_search_.repeat_shared_work(job)) lifecycle_.finish(job);
  }
  return has_more || step == JobKind::Step::busy;
}

void Scheduler::continue_redo() {
  if (!is_redoing()) return;
  suspensions_.continue_redo();
  if (!is_redoing()) wake_running_jobs();  // they may now finish
}

bool Scheduler::conclude() {
  continue_redo();
  // Advancing one job may change others, or itself again. Those are stored now and advanced in the next
  // batch.
  for (const JobId id : core_.jobs.take_changed()) {
    LiveJob& job = core_.jobs.at(id);
    if (on_behalf_of(job, [&] { return advance(job); })) core_.jobs.change(id);
    core_.jobs.store(job);
  }
  // A check may have exposed a liar just now, and the answers that rest on it must go in this very commit.
  if (suspensions_.has_new_redo()) continue_redo();
  core_.jobs.end_batch();

  const bool with_machines = core_.now.steady - machines_stored_ >= kMachineStoreInterval;
  if (with_machines) machines_stored_ = core_.now.steady;
  core_.roster.store_changes(with_machines);
  return core_.jobs.has_changes() || is_redoing();
}

void Scheduler::check_invariants() const {
  core_.roster.check_invariants();
  core_.leases.check_invariants();
  core_.queue.check_invariants();
  core_.jobs.check_invariants();
  settlement_.check_invariants();
}

}  // namespace primeherd
