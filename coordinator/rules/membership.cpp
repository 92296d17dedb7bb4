// Who may work.

#include <fmt/core.h>

#include "common/numbers/input_error.hpp"
#include "coordinator/rules/consequences.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/rules.hpp"

namespace primeherd {
namespace {

using Standing = Volunteer::Standing;

Member& named(Herd& herd, const std::string& name) {
  Member* volunteer = herd.roster.find_volunteer(name);
  if (volunteer == nullptr) {
    throw InputError("there is no invite named \"" + name + "\"; `primeherd workers` lists them");
  }
  if (volunteer->id == kHouse) throw InputError("\"" + name + "\" is this machine itself, and no invite");
  return *volunteer;
}

Rebuff revoked(const char* why) { return {Rebuff::Cause::revoked, std::string("invite revoked: ") + why}; }

Rebuff too_many(std::size_t limit, const char* what) {
  return {Rebuff::Cause::over_limit,
          fmt::format("one invite may have at most {} {}; ask for another", limit, what)};
}

void describe(Herd& herd, Machine& machine, const Introduction& introduction) {
  machine.host = introduction.host;
  machine.threads = introduction.threads;
  machine.vector_target = introduction.vector_target;
  machine.last_seen = herd.now.wall;
  herd.records.put(machine);
}

}  // namespace

std::variant<Presence*, Rebuff> admit(Herd& herd, VolunteerId volunteer_id,
                                      const Introduction& introduction) {
  Member& volunteer = herd.roster[volunteer_id];
  if (volunteer.standing == Standing::banned) return revoked("the coordinator's owner has banned it");
  if (volunteer.standing == Standing::suspended)
    return revoked("it is suspended, because it gave a wrong result");
  Machine* machine = herd.roster.find_machine(volunteer_id, introduction.machine_key);
  if (machine != nullptr && machine->suspended) {
    return revoked("this machine is suspended, because it gave a wrong result; test its memory");
  }

  Presence* worker =
      machine != nullptr ? herd.roster.find_worker({machine->id, introduction.session}) : nullptr;
  if (worker == nullptr) {
    const Policy& policy = herd.policy;
    if (volunteer.workers >= policy.workers_per_invite) return too_many(policy.workers_per_invite, "workers");
    if (machine == nullptr) {
      if (volunteer.machines >= policy.machines_per_invite)
        return too_many(policy.machines_per_invite, "machines");
      machine = &herd.roster.add_machine(volunteer_id, introduction.machine_key);
      describe(herd, *machine, introduction);
    } else if (machine->host != introduction.host || machine->threads != introduction.threads) {
      describe(herd, *machine, introduction);
    }
    worker = &herd.roster.add_worker({machine->id, introduction.session});
    worker->self = introduction;
    if (volunteer_id != kHouse) worker->self.only_job.reset();
  }
  if (volunteer_id != kHouse && herd.is_silent(volunteer.last_seen))
    herd.connected_volunteers.push_back(volunteer_id);
  worker->last_seen = volunteer.last_seen = herd.now.steady;
  machine->last_seen = herd.now.wall;
  return worker;
}

void leave(Herd& herd, Presence& worker) {
  const WorkerId id = worker.id;
  if (const auto held = herd.held.find(id); held != herd.held.end())
    lapse_lease(herd, herd.leases.at(held->second));
  herd.idle.erase(id);
  herd.idle_house.erase(id);
  herd.roster.touch(id.machine);
  herd.roster.remove_worker(id);
}

void invite(Herd& herd, const std::string& name, const PublicKey& transport_key, bool trusted) {
  const Member* existing = herd.roster.find_volunteer(name);
  if (existing == nullptr) {
    herd.roster.add_volunteer({.name = name, .transport_key = transport_key, .trusted = trusted});
  } else if (existing->id == kHouse) {
    throw InputError("\"" + name + "\" is what the coordinator calls itself; choose another name");
  } else if (existing->trusted != trusted) {
    throw InputError(fmt::format("\"{}\" was invited {} --trusted; repeat that, or choose another name", name,
                                 existing->trusted ? "with" : "without"));
  } else if (existing->standing != Standing::good) {
    throw InputError("\"" + name + "\" is banned or suspended; `primeherd unban` lets it back in");
  }
}

std::size_t ban(Herd& herd, const std::string& name, bool redo) {
  Member& volunteer = named(herd, name);
  if (std::exchange(volunteer.standing, Standing::banned) != Standing::banned) {
    herd.announce(std::nullopt, name + " is banned");
  }
  herd.roster.touch(volunteer.id);
  recall_leases(herd);
  return redo ? redo_work_of(herd, volunteer.id, std::nullopt) : 0;
}

void unban(Herd& herd, const std::string& name) {
  Member& volunteer = named(herd, name);
  bool was_barred = std::exchange(volunteer.standing, Standing::good) != Standing::good;
  for (const auto& [id, machine] : herd.roster.machines()) {
    if (machine.volunteer != volunteer.id || !machine.suspended) continue;
    herd.roster[id].suspended = false;
    herd.records.put(machine);
    was_barred = true;
  }
  if (!was_barred) return;
  volunteer.accepted = volunteer.confirmed = 0;
  herd.roster.touch(volunteer.id);
  herd.announce(std::nullopt, name + " may work again");
}

}  // namespace primeherd
