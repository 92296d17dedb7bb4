#include <algorithm>

#include "coordinator/status/views.hpp"

namespace primeherd {
namespace {

std::string standing_of(const Policy& policy, const Volunteer& volunteer) {
  if (volunteer.standing == Volunteer::Standing::banned) return "banned";
  if (volunteer.standing == Volunteer::Standing::suspended) return "suspended";
  if (volunteer.trusted) return "trusted";
  return volunteer.confirmed >= policy.probation ? "proven" : "new";
}

/// What a machine's processes add up to.
struct Activity {
  unsigned workers = 0;
  unsigned threads = 0;
  double integers_per_second = 0;
  std::optional<Seconds> last_seen;
};

std::map<MachineId, Activity> activities(const Core& core) {
  std::map<MachineId, Activity> all;
  for (const auto& [id, worker] : core.roster.workers()) {
    Activity& activity = all[id.machine];
    activity.last_seen = std::max(activity.last_seen.value_or(worker.last_seen), worker.last_seen);
    if (core.roster.is_silent(worker.last_seen) || !core.roster.in_good_standing(id.machine)) continue;
    ++activity.workers;
    activity.threads += worker.self.threads;
    activity.integers_per_second += worker.integers_per_second;
  }
  return all;
}

template <typename Rows>
void sort_by_share(Rows& rows) {
  std::stable_sort(rows.pointer_begin(), rows.pointer_end(),
                   [](const auto* a, const auto* b) { return a->share() > b->share(); });
}

}  // namespace

view::Workers workers_of(const Core& core, const Circumstances& circumstances) {
  view::Workers shown;
  shown.set_coordinator_up(circumstances.listen.has_value());
  Seconds all_work{1e-300};
  for (const auto& [id, machine] : core.roster.machines()) all_work += machine.work;

  std::map<VolunteerId, view::Volunteer> volunteers;
  for (const auto& [id, volunteer] : core.roster.volunteers()) {
    volunteers[id].set_name(volunteer.name);
    volunteers[id].set_standing(standing_of(core.policy, volunteer));
  }
  std::map<MachineId, Activity> activity_of = activities(core);
  for (const auto& [id, machine] : core.roster.machines()) {
    if (machine.volunteer == kLocal && machine.tasks == 0) continue;
    const Activity& activity = activity_of[id];
    view::Volunteer& volunteer = volunteers.at(machine.volunteer);
    view::Worker& row = *shown.add_workers();
    row.set_volunteer(volunteer.name());
    row.set_is_coordinator(machine.volunteer == kLocal);
    row.set_host(machine.host);
    row.set_machine(fingerprint(machine.key));
    row.set_connected(activity.workers > 0);
    row.set_threads(activity.workers > 0 ? activity.threads : machine.threads);
    row.set_vector_target(machine.vector_target);
    row.set_integers_per_second(activity.integers_per_second);
    row.set_last_seen_seconds(
        activity.last_seen ? (core.now.steady - *activity.last_seen).count()
                           : static_cast<double>(std::max<WallTime>(core.now.wall - machine.last_seen, 0)));
    row.set_tasks(static_cast<double>(machine.tasks));
    row.set_share(machine.work / all_work);
    row.set_standing(machine.suspended ? "suspended" : volunteer.standing());
    volunteer.set_workers(volunteer.workers() + activity.workers);
    volunteer.set_tasks(volunteer.tasks() + row.tasks());
    volunteer.set_share(volunteer.share() + row.share());
  }
  for (auto& [id, volunteer] : volunteers) {
    if (id != kLocal || volunteer.tasks() > 0) *shown.add_volunteers() = std::move(volunteer);
  }
  sort_by_share(*shown.mutable_workers());
  sort_by_share(*shown.mutable_volunteers());
  return shown;
}

}  // namespace primeherd
