// The roster's lists, and what it knows of each worker. membership.cpp has who may work.

#include "coordinator/scheduler/roster.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// The most threads that an unmeasured volunteer is believed to have, and the most by which one task can
/// raise a worker's measured speed.
constexpr unsigned kMostUnprovenSpeed = 8;
/// The time of a shorter task is mostly the network's and the disk's.
constexpr Seconds kShortestMeasure{0.2};

}  // namespace

bool Presence::can_do(const TaskKind& kind) const {
  return std::find(self.kinds.begin(), self.kinds.end(), kind.name()) != self.kinds.end();
}

double Presence::likely_speed() const {
  if (speed > 0) return speed;
  return volunteer == kLocal ? self.threads : std::min(self.threads, kMostUnprovenSpeed);
}

Roster::Roster(Records& records, const Policy& policy, const Moment& now)
    : records_(records), policy_(policy), now_(now) {
  enrol(local_volunteer());
  for (const Volunteer& volunteer : records.volunteers()) enrol(volunteer);
  for (const Machine& machine : records.machines()) enrol(machine);
}

Member& Roster::enrol(const Volunteer& volunteer) {
  if (volunteer.id != kLocal) volunteer_by_key_[volunteer.transport_key] = volunteer.id;
  return volunteers_[volunteer.id] = Member{volunteer};
}

Machine& Roster::enrol(const Machine& machine) {
  machine_by_key_[{machine.volunteer, machine.key}] = machine.id;
  ++volunteers_.at(machine.volunteer).machines;
  return machines_[machine.id] = machine;
}

Member& Roster::changed(VolunteerId id) {
  changed_volunteers_.insert(id);
  return volunteers_.at(id);
}

const Member* Roster::find_volunteer(const std::string& name) const {
  for (const auto& [id, volunteer] : volunteers_) {
    if (volunteer.name == name) return &volunteer;
  }
  return nullptr;
}

const Member* Roster::find_volunteer(const PublicKey& transport_key) const {
  const auto found = volunteer_by_key_.find(transport_key);
  return found == volunteer_by_key_.end() ? nullptr : &volunteers_.at(found->second);
}

const Presence* Roster::find_worker(WorkerId id) const {
  const auto found = workers_.find(id);
  return found == workers_.end() ? nullptr : &found->second;
}

bool Roster::in_good_standing(MachineId id) const {
  const Machine& machine = machines_.at(id);
  return !machine.suspended && volunteers_.at(machine.volunteer).standing == Volunteer::Standing::good;
}

std::string Roster::name_of(MachineId id) const {
  const Machine& machine = machines_.at(id);
  return volunteers_.at(machine.volunteer).name + (machine.host.empty() ? "" : " (" + machine.host + ")");
}

Seconds Roster::request_interval() const {
  // About a thousand calls a second in all, until that would endanger leases.
  return std::clamp(Seconds{static_cast<double>(workers_.size()) / 1000}, Seconds{0.25},
                    std::max(policy_.lease_time / 6, Seconds{0.25}));
}

bool Roster::is_silent(Seconds last_heard) const {
  return now_.steady - last_heard > 3 * request_interval() + policy_.straggler_margin;
}

void Roster::remove_worker(WorkerId id) {
  if (workers_.erase(id) == 0) return;
  --volunteers_.at(machines_.at(id.machine).volunteer).workers;
  for (std::set<WorkerId>* list : {&local_workers_, &idle_, &idle_local_}) list->erase(id);
  changed_machines_.insert(id.machine);
}

std::vector<WorkerId> Roster::review() {
  std::erase_if(connected_, [this](VolunteerId id) { return is_silent(volunteers_.at(id).last_seen); });
  std::vector<WorkerId> gone;
  for (const auto& [id, worker] : workers_) {
    if (now_.steady - worker.last_seen > policy_.lease_time) gone.push_back(id);
  }
  return gone;
}

void Roster::excuse(Seconds absence) {
  for (auto& [id, worker] : workers_) worker.last_seen += absence;
  for (auto& [id, volunteer] : volunteers_) volunteer.last_seen += absence;
}

void Roster::note_accepted(MachineId id, Seconds cost) {
  Machine& machine = machines_.at(id);
  ++machine.tasks;
  machine.work += cost;
  changed_machines_.insert(id);
  ++changed(machine.volunteer).accepted;
}

void Roster::note_confirmed(VolunteerId id, Seconds cost) {
  Member& volunteer = changed(id);
  ++volunteer.confirmed;
  volunteer.largest_confirmed = std::max(volunteer.largest_confirmed, cost);
}

void Roster::measure(WorkerId id, TaskKindPtr kind, u128 integers, Seconds cost, Seconds elapsed) {
  Presence& worker = workers_.at(id);
  elapsed = std::max(elapsed, Seconds{1e-3});
  const double speed = cost / elapsed;
  const bool is_long_enough = elapsed >= kShortestMeasure;
  if (is_long_enough || worker.speed == 0)
    worker.integers_per_second = static_cast<double>(integers) / elapsed.count();
  // A short task can show that a worker is quick, but not that it is slow.
  if (!is_long_enough && speed < worker.likely_speed()) return;
  worker.speed = std::min(speed, kMostUnprovenSpeed * worker.likely_speed());
  worker.measured_on = std::move(kind);
  worker.last_task = std::max(elapsed, worker.last_task / 2);
}

void Roster::set_idle(WorkerId id, bool is_idle) {
  workers_.at(id).last_asked = now_.steady;
  std::set<WorkerId>& idle = workers_.at(id).volunteer == kLocal ? idle_local_ : idle_;
  if (is_idle) {
    idle.insert(id);
  } else {
    idle.erase(id);
  }
}

void Roster::nudge_idle(std::size_t count) {
  for (; !idle_.empty() && count > 0; --count) nudges_.push_back(idle_.extract(idle_.begin()).value());
  nudges_.insert(nudges_.end(), idle_local_.begin(), idle_local_.end());
  idle_local_.clear();
}

void Roster::store_changes(bool with_machines) {
  for (const VolunteerId id : std::exchange(changed_volunteers_, {})) records_.put(volunteers_.at(id));
  if (!with_machines) return;
  for (const MachineId id : std::exchange(changed_machines_, {})) records_.put(machines_.at(id));
}

void Roster::check_invariants() const {
  std::size_t machines = 0;
  std::size_t workers = 0;
  for (const auto& [id, volunteer] : volunteers_) {
    machines += volunteer.machines;
    workers += volunteer.workers;
  }
  check_invariant(machines == machines_.size() && workers == workers_.size(),
                  "volunteers count what they have");
  for (const std::set<WorkerId>* list : {&local_workers_, &idle_, &idle_local_}) {
    for (const WorkerId id : *list) check_invariant(workers_.contains(id), "a listed worker is present");
  }
  for (const VolunteerId id : connected_)
    check_invariant(volunteers_.at(id).standing == Volunteer::Standing::good, "nobody barred is connected");
}

}  // namespace primeherd
