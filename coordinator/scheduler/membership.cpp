// The part of the roster that decides who may work.

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "coordinator/scheduler/roster.hpp"

namespace primeherd {
namespace {

using Standing = Volunteer::Standing;

Refusal revoked(const char* why) { return {Refusal::Cause::revoked, std::string("invite revoked: ") + why}; }

Refusal too_many(std::size_t limit, const char* what) {
  return {Refusal::Cause::over_limit,
          fmt::format("one invite may have at most {} {}; ask for another", limit, what)};
}

}  // namespace

void Roster::invite(const std::string& name, const PublicKey& transport_key, bool trusted) {
  const Member* existing = find_volunteer(name);
  if (existing == nullptr) {
    records_.put(
        enrol(Volunteer{static_cast<VolunteerId>(volunteers_.size()), name, transport_key, trusted}));
  } else if (existing->id == kLocal) {
    throw InputError("\"" + name + "\" is what the coordinator calls itself; choose another name");
  } else if (existing->trusted != trusted) {
    throw InputError(fmt::format("\"{}\" was invited {} --trusted; repeat that, or choose another name", name,
                                 existing->trusted ? "with" : "without"));
  } else if (existing->standing != Standing::good) {
    throw InputError("\"" + name + "\" is banned or suspended; `primeherd unban` lets it back in");
  }
}

const Member& Roster::invited(const std::string& name) const {
  const Member* volunteer = find_volunteer(name);
  if (volunteer == nullptr) {
    throw InputError("there is no invite named \"" + name + "\"; `primeherd workers` lists them");
  }
  if (volunteer->id == kLocal) throw InputError("\"" + name + "\" is this machine itself, and no invite");
  return *volunteer;
}

std::variant<Presence*, Refusal> Roster::add_worker(Member& volunteer, Machine* machine,
                                                    const Introduction& introduction) {
  if (volunteer.workers >= policy_.workers_per_invite) return too_many(policy_.workers_per_invite, "workers");
  const bool is_new = machine == nullptr;
  if (is_new) {
    if (volunteer.machines >= policy_.machines_per_invite)
      return too_many(policy_.machines_per_invite, "machines");
    machine =
        &enrol(Machine{static_cast<MachineId>(machines_.size() + 1), volunteer.id, introduction.machine_key});
  }
  if (is_new || machine->host != introduction.host || machine->threads != introduction.threads) {
    machine->host = introduction.host;
    machine->threads = introduction.threads;
    machine->vector_target = introduction.vector_target;
    machine->last_seen = now_.wall;
    records_.put(*machine);
  }
  const WorkerId id{machine->id, introduction.session};
  Presence& worker = workers_[id] = {id, volunteer.id, introduction};
  worker.last_asked = now_.steady;
  ++volunteer.workers;
  if (volunteer.id == kLocal) {
    local_workers_.insert(id);
  } else {
    worker.self.only_job.reset();
  }
  return &worker;
}

std::variant<const Presence*, Refusal> Roster::admit(VolunteerId id, const Introduction& introduction) {
  Member& volunteer = volunteers_.at(id);
  if (volunteer.standing == Standing::banned) return revoked("the coordinator's owner has banned it");
  if (volunteer.standing == Standing::suspended)
    return revoked("it is suspended, because it gave a wrong result");
  const auto known = machine_by_key_.find({id, introduction.machine_key});
  Machine* machine = known == machine_by_key_.end() ? nullptr : &machines_.at(known->second);
  if (machine != nullptr && machine->suspended) {
    return revoked("this machine is suspended, because it gave a wrong result; test its memory");
  }

  const auto present =
      machine != nullptr ? workers_.find({machine->id, introduction.session}) : workers_.end();
  Presence* worker = present == workers_.end() ? nullptr : &present->second;
  if (worker == nullptr) {
    const auto added = add_worker(volunteer, machine, introduction);
    if (const auto* refusal = std::get_if<Refusal>(&added)) return *refusal;
    worker = std::get<Presence*>(added);
  }
  if (id != kLocal) connected_.insert(id);
  worker->self.route = introduction.route;
  worker->last_seen = volunteer.last_seen = now_.steady;
  machines_.at(worker->id.machine).last_seen = now_.wall;
  return worker;
}

bool Roster::ban(VolunteerId id) {
  connected_.erase(id);
  return std::exchange(changed(id).standing, Standing::banned) != Standing::banned;
}

void Roster::suspend(MachineId id) {
  Machine& machine = machines_.at(id);
  check_invariant(machine.volunteer != kLocal, "the coordinator's own machine is never suspended");
  Member& volunteer = changed(machine.volunteer);
  if (volunteer.trusted) {
    machine.suspended = true;
    records_.put(machine);
  } else if (volunteer.standing == Standing::good) {
    volunteer.standing = Standing::suspended;
    connected_.erase(volunteer.id);
  }
}

bool Roster::unban(VolunteerId id) {
  Member& volunteer = changed(id);
  bool was_barred = std::exchange(volunteer.standing, Standing::good) != Standing::good;
  for (auto& [machine_id, machine] : machines_) {
    if (machine.volunteer != id || !machine.suspended) continue;
    machine.suspended = false;
    records_.put(machine);
    was_barred = true;
  }
  if (was_barred) {
    volunteer.accepted = volunteer.confirmed = 0;
    volunteer.largest_confirmed = {};
  }
  return was_barred;
}

}  // namespace primeherd
