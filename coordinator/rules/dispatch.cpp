// Which task a worker gets.

#include <algorithm>

#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/reuse.hpp"
#include "coordinator/rules/rules.hpp"
#include "coordinator/rules/settlement.hpp"
#include "coordinator/rules/sizing.hpp"
#include "coordinator/rules/verdict.hpp"

namespace primeherd {
namespace {

/// A request looks at no more than this many tasks of a queue.
constexpr std::size_t kScanLimit = 256;
/// Of one volunteer on one task at one time.
constexpr std::size_t kMostTwinLeases = 2;

class Search {
 public:
  Search(Herd& herd, const Presence& worker, std::optional<Seconds> time_left)
      : herd_(herd), worker_(worker), volunteer_(herd.roster[worker.volunteer]), time_left_(time_left) {}

  [[nodiscard]] bool serves(const Job& job) const {
    if (worker_.self.only_job) return job.id == *worker_.self.only_job;
    return worker_.is_referee() || !job.local;
  }

  /// Work that must be done in any case.
  OpenTask* needed(LiveJob& job) {
    const Policy& policy = herd_.policy;
    if (OpenTask* task = waiting(job, policy.longest_task)) return task;
    if (OpenTask* task = slow(job, job.overdue, time_held, policy.overdue_ratio, policy.overdue_margin))
      return task;
    return cut(job);
  }

  /// Work that is better than none: a task cut for a far quicker machine, or one that another is slow with.
  OpenTask* spare(LiveJob& job) {
    if (OpenTask* task = waiting(job, Seconds{1e18})) return task;
    return slow(job, job.laggards, slowness, herd_.policy.straggler_ratio, herd_.policy.straggler_margin);
  }

 private:
  [[nodiscard]] bool may_take(const OpenTask& task) const {
    return is_eligible(task, volunteer_) && !(worker_.is_referee() && need_of(task) == Need::first);
  }

  [[nodiscard]] bool fits(Seconds time) const { return !time_left_ || time <= *time_left_; }

  [[nodiscard]] bool is_left_to_volunteers(const LiveJob& job, const OpenTask& task) const {
    if (!worker_.is_referee() || job.local || need_of(task) == Need::house) return false;
    if (herd_.now.steady - task.waiting_since >= herd_.policy.house_patience) return false;
    const auto could_do_it = [&](VolunteerId id) { return is_eligible(task, herd_.roster[id]); };
    return std::any_of(herd_.connected_volunteers.begin(), herd_.connected_volunteers.end(), could_do_it);
  }

  OpenTask* waiting(LiveJob& job, Seconds longest) {
    for (const Need need : kNeedsByUrgency) {
      if ((need == Need::house && volunteer_.id != kHouse) || (need == Need::trusted && !volunteer_.trusted))
        continue;
      std::size_t scanned = 0;
      for (const u128 begin : job.waiting_for(need)) {
        if (++scanned > kScanLimit) break;
        OpenTask& task = job.open.at(begin);
        if (!may_take(task) || is_left_to_volunteers(job, task)) continue;
        // With a fixed size a new task would be no shorter.
        const Seconds time = estimate(herd_, job, task.interval, worker_);
        if (fits(time) && (time <= longest || job.task_size != 0)) return &task;
      }
    }
    return nullptr;
  }

  [[nodiscard]] bool has_enough_of_its_own(const OpenTask& task) const {
    const auto is_own = [this](LeaseId id) {
      const LiveLease& lease = herd_.leases.at(id);
      return lease.active && lease.volunteer == worker_.volunteer && !herd_.is_silent(lease.last_heard);
    };
    return static_cast<std::size_t>(std::count_if(task.leases.begin(), task.leases.end(), is_own)) >=
           kMostTwinLeases;
  }

  OpenTask* slow(LiveJob& job, std::vector<u128>& candidates, Seconds (*lag_of)(const Herd&, const OpenTask&),
                 double ratio, Seconds margin) {
    for (std::size_t i = 0; i < std::min(kScanLimit, candidates.size()); ++i) {
      const auto found = job.open.find(candidates[i]);
      if (found == job.open.end()) continue;
      OpenTask& task = found->second;
      const Seconds lag = lag_of(herd_, task);
      if (lag <= margin + ratio * task.cost / worker_.likely_speed()) continue;
      if (!may_take(task) || has_enough_of_its_own(task) || is_left_to_volunteers(job, task)) continue;
      if (!fits(estimate(herd_, job, task.interval, worker_))) continue;
      // If its own holder takes it once more, it stays on offer to the others.
      const auto is_own = [this](LeaseId id) { return herd_.leases.at(id).volunteer == worker_.volunteer; };
      if (volunteer_.trusted || std::none_of(task.leases.begin(), task.leases.end(), is_own))
        candidates.erase(candidates.begin() + static_cast<std::ptrdiff_t>(i));
      return &task;
    }
    return nullptr;
  }

  OpenTask* cut(LiveJob& job) {
    if (worker_.is_referee() || job.open.size() >= herd_.policy.backlog + herd_.roster.workers().size())
      return nullptr;
    const auto reusable = next_reusable(herd_, job);
    const u128 limit = reusable ? reusable->interval.begin : job.range().end;
    if (job.frontier == limit) {
      if (reusable) herd_.changed.insert(job.id);  // its donor may have settled it only just now
      return nullptr;
    }
    const Interval interval = next_interval(herd_, job, worker_, time_left_, limit);
    if (time_left_ &&
        (*time_left_ < herd_.policy.last_task || !fits(estimate(herd_, job, interval, worker_)))) {
      return nullptr;
    }
    OpenTask& task = add_task(herd_, job, interval);
    herd_.records.put(task);
    return &task;
  }

  Herd& herd_;
  const Presence& worker_;
  const Member& volunteer_;
  std::optional<Seconds> time_left_;
};

bool may_hold_more(const Policy& policy, const Member& volunteer) {
  return volunteer.trusted ||
         volunteer.active_leases < policy.first_leases + policy.leases_per_result * volunteer.accepted;
}

Assignment assignment_of(const Herd& herd, const Lease& lease) {
  const LiveJob& job = herd.jobs.at(lease.task.job);
  return {job.id, lease.id, {job.open.at(lease.task.begin).interval, job.work.grid, job.work.engine}};
}

/// Start-time fair queueing. Of equals the newest goes first, so a short job never waits behind long ones.
std::vector<LiveJob*> jobs_in_turn(Herd& herd, const Search& search) {
  std::vector<LiveJob*> jobs;
  for (auto id = herd.running.rbegin(); id != herd.running.rend(); ++id) {
    LiveJob& job = herd.jobs.at(*id);
    job.served = std::max(job.served, herd.turn);
    if (search.serves(job)) jobs.push_back(&job);
  }
  std::stable_sort(jobs.begin(), jobs.end(), [](LiveJob* a, LiveJob* b) { return a->served < b->served; });
  return jobs;
}

}  // namespace

std::optional<Assignment> ask(Herd& herd, Presence& worker, std::optional<Seconds> time_left) {
  if (const auto held = herd.held.find(worker.id); held != herd.held.end()) {
    return assignment_of(herd, herd.leases.at(held->second));
  }
  if (!herd.roster.in_good_standing(worker.id.machine) ||
      !may_hold_more(herd.policy, herd.roster[worker.volunteer])) {
    return std::nullopt;
  }
  std::set<WorkerId>& idle = worker.volunteer == kHouse ? herd.idle_house : herd.idle;
  idle.erase(worker.id);

  Search search(herd, worker, time_left);
  for (LiveJob* job : jobs_in_turn(herd, search)) {
    OpenTask* task = search.needed(*job);
    if (task == nullptr) task = search.spare(*job);
    if (task == nullptr) continue;
    if (worker.volunteer != kHouse) {
      herd.turn = job->served;
      job->served += task->cost;
    }
    return assignment_of(herd, grant_lease(herd, *job, *task, worker));
  }
  idle.insert(worker.id);
  return std::nullopt;
}

}  // namespace primeherd
