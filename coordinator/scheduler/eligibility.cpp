#include "coordinator/scheduler/eligibility.hpp"

#include <algorithm>

namespace primeherd {

namespace {

bool has_trusted_machine_for(const Core& core, const LiveJob& job, const OpenTask& task) {
  if (need_of(task) == Need::referee) return false;
  return std::ranges::any_of(core.roster.workers(), [&](const auto& entry) {
    const Presence& worker = entry.second;
    const Member& volunteer = core.roster[worker.volunteer];
    return volunteer.id != kLocal && volunteer.trusted && is_available(core, worker) &&
           is_eligible(task, volunteer, worker.id.machine) && serves(core, worker, job) &&
           is_able(worker, job, task.lane, task.interval.begin);
  });
}

}  // namespace

bool serves(const Core& core, const Presence& worker, const LiveJob& job) {
  if (core.is_disk_low && job.has_large_results) return false;
  if (worker.self.only_job) return job.parent.value_or(job.id) == *worker.self.only_job;
  if (worker.is_referee()) return true;
  const Staffing staffing = on_behalf_of(job, [&job] { return job.meaning->staffing(); });
  return !job.local &&
         (core.roster[worker.volunteer].trusted ? staffing.admits_trusted : staffing.admits_untrusted);
}

bool suits_referee(const JobKind& job, unsigned threads, const std::function<Seconds(const Work&)>& cost) {
  const Seconds limit = job.staffing().referee_time;
  if (limit <= Seconds{0}) return false;
  // By its threads and not its measured speed, so that it does not give up on a job half way.
  Seconds time{0};
  for (const LanePlan& lane : job.lanes()) time += cost(lane.work) / threads;
  return time <= limit;
}

bool may_start(const Core& core, const Presence& worker, const LiveJob& job) {
  if (!worker.is_referee()) return true;
  const auto cost = [&core](const Work& work) { return core.cost(work); };
  return !job.local &&
         on_behalf_of(job, [&] { return suits_referee(*job.meaning, worker.self.threads, cost); });
}

bool is_able(const Presence& worker, const LiveJob& job, LaneIndex lane, u128 position) {
  return on_behalf_of(job, [&] {
    const TaskKind& kind = *job.meaning->lanes()[lane].work.kind;
    return worker.can_do(kind) && kind.least_memory({position, position + 1}) <= worker.self.memory_bytes;
  });
}

bool is_available(const Core& core, const Presence& worker) {
  return core.roster.in_good_standing(worker.id.machine) &&
         (core.leases.held_by(worker.id) != nullptr || !core.roster.is_silent(worker.last_asked));
}

bool leaves_to_others(const Core& core, const Presence& worker, const LiveJob& job, const OpenTask& task) {
  if (worker.volunteer != kLocal || job.local) return false;
  const Seconds waited = core.now.steady - task.waiting_since;
  // In a search for a fault the referee is kept free for the disputes.
  const bool wants_other_machine =
      task.has_slipped_here || (task.demand == Demand::other_machine && worker.is_referee());
  if (wants_other_machine && waited < core.policy.search_patience && has_trusted_machine_for(core, job, task))
    return true;
  // It is only one machine, so for a while it leaves any repeat to the volunteers.
  return !task.results.empty() && worker.is_referee() && waited < core.policy.referee_patience &&
         has_volunteer_for(core, job, task) && !may_start(core, worker, job);
}

bool has_volunteer_for(const Core& core, const LiveJob& job, const OpenTask& task) {
  const auto may_help = [&](VolunteerId id) { return is_eligible(task, core.roster[id], std::nullopt); };
  return std::ranges::any_of(core.roster.connected(), may_help) ||
         (task.demand == Demand::other_machine && has_trusted_machine_for(core, job, task));
}

}  // namespace primeherd
