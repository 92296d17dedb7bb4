#include "coordinator/rules/roster.hpp"

namespace primeherd {

Roster::Roster(Records& records) : records_(records) {
  enrol(house_volunteer());
  for (const Volunteer& volunteer : records.volunteers()) enrol(volunteer);
  for (const Machine& machine : records.machines()) enrol(machine);
}

Member& Roster::enrol(const Volunteer& volunteer) {
  if (volunteer.id != kHouse) volunteer_by_key_[volunteer.transport_key] = volunteer.id;
  return volunteers_[volunteer.id] = Member{volunteer};
}

Machine& Roster::enrol(const Machine& machine) {
  machine_by_key_[{machine.volunteer, machine.key}] = machine.id;
  ++volunteers_.at(machine.volunteer).machines;
  return machines_[machine.id] = machine;
}

Member& Roster::add_volunteer(Volunteer volunteer) {
  volunteer.id = static_cast<VolunteerId>(volunteers_.size());
  records_.put(volunteer);
  return enrol(volunteer);
}

Member* Roster::find_volunteer(const std::string& name) {
  for (auto& [id, volunteer] : volunteers_) {
    if (volunteer.name == name) return &volunteer;
  }
  return nullptr;
}

const Member* Roster::find_volunteer(const PublicKey& transport_key) const {
  const auto found = volunteer_by_key_.find(transport_key);
  return found == volunteer_by_key_.end() ? nullptr : &volunteers_.at(found->second);
}

Machine& Roster::add_machine(VolunteerId volunteer, const PublicKey& key) {
  const Machine machine{static_cast<MachineId>(machines_.size() + 1), volunteer, key};
  records_.put(machine);
  return enrol(machine);
}

Machine* Roster::find_machine(VolunteerId volunteer, const PublicKey& key) {
  const auto found = machine_by_key_.find({volunteer, key});
  return found == machine_by_key_.end() ? nullptr : &machines_.at(found->second);
}

bool Roster::in_good_standing(MachineId id) const {
  const Machine& machine = machines_.at(id);
  return !machine.suspended && volunteers_.at(machine.volunteer).standing == Volunteer::Standing::good;
}

std::string Roster::name_of(MachineId id) const {
  const Machine& machine = machines_.at(id);
  return volunteers_.at(machine.volunteer).name + (machine.host.empty() ? "" : " (" + machine.host + ")");
}

Presence& Roster::add_worker(WorkerId id) {
  const VolunteerId volunteer = machines_.at(id.machine).volunteer;
  ++volunteers_.at(volunteer).workers;
  return workers_[id] = Presence{id, volunteer};
}

void Roster::remove_worker(WorkerId id) {
  if (workers_.erase(id) != 0) --volunteers_.at(machines_.at(id.machine).volunteer).workers;
}

Presence* Roster::find_worker(WorkerId id) {
  const auto found = workers_.find(id);
  return found == workers_.end() ? nullptr : &found->second;
}

void Roster::store_changes(bool with_machines) {
  for (const VolunteerId id : std::exchange(changed_volunteers_, {})) records_.put(volunteers_.at(id));
  if (!with_machines) return;
  for (const MachineId id : std::exchange(changed_machines_, {})) records_.put(machines_.at(id));
}

}  // namespace primeherd
