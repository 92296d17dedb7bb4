#include "coordinator/scheduler/leases.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// Lapsed leases of one volunteer on one task.
constexpr std::size_t kMostLapsedKept = 4;

template <typename Key>
std::size_t count_of(const std::map<Key, std::size_t>& counts, Key key) {
  const auto found = counts.find(key);
  return found == counts.end() ? 0 : found->second;
}

template <typename Key>
void count_down(std::map<Key, std::size_t>& counts, Key key) {
  if (--counts.at(key) == 0) counts.erase(key);
}

}  // namespace

const LiveLease* Leases::find(LeaseId id) const {
  const auto found = leases_.find(id);
  return found == leases_.end() ? nullptr : &found->second;
}

const LiveLease* Leases::held_by(WorkerId worker) const {
  const auto found = by_worker_.find(worker);
  return found == by_worker_.end() ? nullptr : &leases_.at(found->second);
}

std::vector<const LiveLease*> Leases::on(TaskKey task) const {
  std::vector<const LiveLease*> leases;
  if (const auto found = by_task_.find(task); found != by_task_.end()) {
    for (const LeaseId id : found->second) leases.push_back(&leases_.at(id));
  }
  return leases;
}

bool Leases::has_active(TaskKey task) const {
  const auto found = by_task_.find(task);
  return found != by_task_.end() && std::any_of(found->second.begin(), found->second.end(),
                                                [this](LeaseId id) { return leases_.at(id).active; });
}

std::size_t Leases::active_count(VolunteerId volunteer) const {
  return count_of(active_by_volunteer_, volunteer);
}

std::size_t Leases::active_count(JobId job) const { return count_of(active_by_job_, job); }

const LiveLease& Leases::grant(const Lease& lease, const Volunteer& volunteer) {
  Seconds held_since = now_.steady;
  std::vector<LeaseId> lapsed;
  for (const LiveLease* earlier : on(lease.task)) {
    if (earlier->volunteer != volunteer.id) continue;
    if (!volunteer.trusted) held_since = std::min(held_since, earlier->held_since);
    if (!earlier->active) lapsed.push_back(earlier->id);
  }
  if (lapsed.size() >= kMostLapsedKept) end(lapsed.front());

  records_.put(lease);
  restore(lease, volunteer.id);
  activate(lease.id);
  LiveLease& granted = leases_.at(lease.id);
  granted.granted = now_.steady;
  granted.held_since = held_since;
  return granted;
}

void Leases::restore(const Lease& lease, VolunteerId volunteer) {
  by_task_[lease.task].push_back(lease.id);
  (leases_[lease.id] = {lease, volunteer}).held_since = now_.steady;
}

void Leases::activate(LeaseId id) {
  LiveLease& lease = leases_.at(id);
  check_invariant(by_worker_.emplace(lease.worker, id).second, "a worker has at most one active lease");
  lease.active = true;
  lease.last_heard = lease.last_progress = now_.steady;
  ++active_by_volunteer_[lease.volunteer];
  ++active_by_job_[lease.task.job];
}

void Leases::lapse(LeaseId id) {
  LiveLease& lease = leases_.at(id);
  if (!lease.active) return;
  lease.active = false;
  by_worker_.erase(lease.worker);
  count_down(active_by_volunteer_, lease.volunteer);
  count_down(active_by_job_, lease.task.job);
}

void Leases::end(LeaseId id) {
  lapse(id);
  const Lease lease = leases_.extract(id).mapped();
  std::vector<LeaseId>& siblings = by_task_.at(lease.task);
  std::erase(siblings, id);
  if (siblings.empty()) by_task_.erase(lease.task);
  records_.remove(lease);
}

void Leases::note_progress(LeaseId id, double fraction) {
  LiveLease& lease = leases_.at(id);
  lease.fraction = fraction;
  lease.last_progress = now_.steady;
}

void Leases::excuse(Seconds absence) {
  for (auto& [id, lease] : leases_) {
    for (Seconds* time : {&lease.held_since, &lease.last_heard, &lease.last_progress}) *time += absence;
    // How long the worker computed and how long it waited for us cannot be told apart, as after a restart.
    lease.granted.reset();
    lease.fraction = 0;
  }
}

void Leases::check_invariants() const {
  std::map<VolunteerId, std::size_t> by_volunteer;
  std::map<JobId, std::size_t> by_job;
  std::size_t active = 0;
  for (const auto& [id, lease] : leases_) {
    const std::vector<LeaseId>& listed = by_task_.at(lease.task);
    check_invariant(std::count(listed.begin(), listed.end(), id) == 1, "a lease is listed under its task");
    if (!lease.active) continue;
    check_invariant(by_worker_.at(lease.worker) == id, "a worker has at most one active lease");
    ++active;
    ++by_volunteer[lease.volunteer];
    ++by_job[lease.task.job];
  }
  check_invariant(
      active == by_worker_.size() && by_volunteer == active_by_volunteer_ && by_job == active_by_job_,
      "the counts are those of the active leases");
}

}  // namespace primeherd
