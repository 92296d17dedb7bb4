#include "coordinator/scheduler/eligibility.hpp"

#include <algorithm>

namespace primeherd {

bool serves(const Core& core, const Presence& worker, const LiveJob& job) {
  if (worker.self.only_job) return job.parent.value_or(job.id) == *worker.self.only_job;
  if (worker.is_referee()) return true;
  const Staffing staffing = job.meaning->staffing();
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
  return !job.local && suits_referee(*job.meaning, worker.self.threads,
                                     [&core](const Work& work) { return core.cost(work); });
}

bool is_able(const Presence& worker, const LiveJob& job, LaneIndex lane, u128 position) {
  const TaskKind& kind = *job.meaning->lanes()[lane].work.kind;
  return worker.can_do(kind) && kind.least_memory({position, position + 1}) <= worker.self.memory_bytes;
}

bool has_volunteer_for(const Core& core, const OpenTask& task) {
  const std::set<VolunteerId>& connected = core.roster.connected();
  return std::any_of(connected.begin(), connected.end(),
                     [&](VolunteerId id) { return is_eligible(task, core.roster[id]); });
}

}  // namespace primeherd
