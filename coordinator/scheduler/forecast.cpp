#include "coordinator/scheduler/forecast.hpp"

#include <algorithm>

#include "coordinator/scheduler/eligibility.hpp"

namespace primeherd {
namespace {

bool is_there(const Core& core, const Presence& worker) {
  return !core.roster.is_silent(worker.last_seen) && core.roster.in_good_standing(worker.id.machine);
}

const Presence* find_referee(const Core& core) {
  for (const WorkerId id : core.roster.local_workers()) {
    const Presence* worker = core.roster.find_worker(id);
    if (worker->is_referee() && is_there(core, *worker)) return worker;
  }
  return nullptr;
}

/// The part of the job's coming results that the referee will have to repeat.
double referee_share(const Core& core, const LiveJob& job) {
  const std::set<VolunteerId>& connected = core.roster.connected();
  if (job.verify == Verify::none || job.local) return 0;
  const bool repeats_all = job.meaning->staffing().repeats_untrusted;
  double repeated = 0;
  double workers = 0;
  for (const VolunteerId id : connected) {
    const Member& volunteer = core.roster[id];
    double share = volunteer.trusted ? 0 : core.policy.least_repeats;  // in the long run
    if (connected.size() > 1) {
      if (volunteer.trusted) return 0;
      share *= core.policy.trusted_repeats;
    } else if (job.verify == Verify::full || (repeats_all && !volunteer.trusted)) {
      share = 1;
    }
    repeated += share * static_cast<double>(volunteer.workers);
    workers += static_cast<double>(volunteer.workers);
  }
  return workers > 0 ? repeated / workers : 0;
}

/// `may` says which workers are allowed to do the work.
template <typename May>
std::optional<Misfit> misfit_among(const Core& core, const LiveJob& job, LaneIndex lane, Interval interval,
                                   May may) {
  const TaskKind& kind = *job.meaning->lanes()[lane].work.kind;
  const std::uint64_t memory = kind.least_memory(interval);
  bool is_anyone_there = false;
  bool is_kind_known = false;
  for (const auto& [id, worker] : core.roster.workers()) {
    if (!is_there(core, worker) || !serves(core, worker, job) || !may(worker)) continue;
    is_anyone_there = true;
    if (!worker.can_do(kind)) continue;
    if (memory <= worker.self.memory_bytes) return std::nullopt;
    is_kind_known = true;
  }
  if (!is_anyone_there) return std::nullopt;
  return Misfit{lane, is_kind_known ? memory : 0};
}

}  // namespace

std::vector<LaneProgress> progress_of(const Core& core, const LiveJob& job) {
  std::vector<LaneProgress> all;
  const Queue::Tasks& open = core.queue.tasks(job.id);
  auto entry = open.begin();
  for (LaneIndex index = 0; index < job.lanes.size(); ++index) {
    const Lane& lane = job.lanes[index];
    const Work uncut = job.uncut(index);
    LaneProgress& progress = all.emplace_back(LaneProgress{1, {}, core.cost(job.work(index, lane.range))});
    if (lane.is_settled()) continue;
    progress.cost_left = core.cost(uncut);
    double weight_left = uncut.kind->weight(uncut.interval);
    u128 parked = lane.frontier - lane.range.begin - lane.counted();
    for (; entry != open.end() && entry->first.lane == index; ++entry) {
      const OpenTask& task = entry->second;
      parked -= task.interval.width();
      weight_left += (1 - task.fraction) * uncut.kind->weight(task.interval);
      progress.cost_left += (1 - task.fraction) * task.cost;
    }
    const double whole = std::max(uncut.kind->weight(lane.range), 1e-300);
    // Where the parked tasks lie is not in memory, so they count as average ones.
    const double parked_share = static_cast<double>(parked) / static_cast<double>(lane.range.width());
    progress.cost_left += parked_share * progress.cost;
    progress.fraction = std::clamp(1 - weight_left / whole - parked_share, 0.0, 1.0);
  }
  Seconds whole{0};
  for (const LaneProgress& lane : all) whole += lane.cost;
  for (LaneProgress& lane : all) lane.share = whole > Seconds{0} ? lane.cost / whole : 0;
  return all;
}

double fraction_of(const std::vector<LaneProgress>& lanes) {
  double fraction = 0;
  for (const LaneProgress& lane : lanes) fraction += lane.fraction * lane.share;
  return fraction;
}

std::optional<RefereeLoad> referee_load(const Core& core, const LiveJob& job, Seconds cost_left) {
  const Presence* referee = find_referee(core);
  if (referee == nullptr) return std::nullopt;
  Seconds waiting{0};
  for (const auto& [key, task] : core.queue.tasks(job.id)) {
    if (!task.results.empty() && !has_volunteer_for(core, job, task)) waiting += task.cost;
  }
  return RefereeLoad{waiting / referee->likely_speed(),
                     referee_share(core, job) * cost_left / referee->likely_speed()};
}

double speed_of_volunteers(const Core& core, const LiveJob* job) {
  double speed = 0;
  for (const auto& [id, worker] : core.roster.workers()) {
    if (worker.volunteer != kLocal && is_there(core, worker) &&
        (job == nullptr || serves(core, worker, *job)))
      speed += worker.likely_speed();
  }
  return speed;
}

bool is_left_to_referee(const Core& core, const LiveJob& job) {
  const Presence* referee = find_referee(core);
  return referee != nullptr && may_start(core, *referee, job);
}

std::optional<Misfit> misfit_of(const Core& core, const LiveJob& job) {
  for (LaneIndex index = 0; index < job.lanes.size(); ++index) {
    const Lane& lane = job.lanes[index];
    if (lane.frontier == lane.range.end) continue;
    const auto may = [&](const Presence& worker) { return may_start(core, worker, job); };
    if (auto misfit = misfit_among(core, job, index, {lane.frontier, lane.frontier + 1}, may)) return misfit;
  }
  for (const Need need : kNeedsByUrgency) {
    const std::set<TaskKey>& keys = core.queue.waiting(job.id, need);
    if (keys.empty()) continue;
    const OpenTask& task = *core.queue.find(*keys.begin());
    const auto may = [&](const Presence& worker) {
      return is_eligible(task, core.roster[worker.volunteer], worker.id.machine) &&
             (need != Need::first || may_start(core, worker, job));
    };
    // A task without a result can be split.
    const Interval least = need == Need::first ? Interval{task.interval.begin, task.interval.begin + 1}
                                               : task.slice.value_or(task.interval);
    if (auto misfit = misfit_among(core, job, task.lane, least, may)) {
      misfit->is_for_referee = need == Need::referee || need == Need::trusted;
      return misfit;
    }
  }
  return std::nullopt;
}

}  // namespace primeherd
