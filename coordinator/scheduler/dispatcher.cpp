#include "coordinator/scheduler/dispatcher.hpp"

#include <algorithm>

#include "coordinator/scheduler/eligibility.hpp"
#include "coordinator/scheduler/two_runs.hpp"

namespace primeherd {
namespace {

/// A request looks at no more than this many tasks of a list.
constexpr std::size_t kScanLimit = 256;
/// Of one volunteer on one task at one time.
constexpr std::size_t kMostLeasesOfOneVolunteer = 2;

bool may_hold_more(const Core& core, const Member& volunteer) {
  return volunteer.trusted ||
         core.leases.active_count(volunteer.id) <
             core.policy.first_leases + core.policy.leases_per_result * volunteer.accepted;
}

}  // namespace

/// One worker's search for a task of one job that it serves.
class Dispatcher::Search {
 public:
  Search(Dispatcher& owner, LiveJob& job, const Asker& asker)
      : owner_(owner),
        core_(owner.core_),
        job_(job),
        asker_(asker),
        worker_(asker.worker),
        volunteer_(core_.roster[worker_.volunteer]),
        may_start_(may_start(core_, worker_, job)),
        lanes_to_start_(may_start_ ? lanes_to_start(core_, worker_, job) : LaneSpan{}) {}

  const OpenTask* find() {
    const Policy& policy = core_.policy;
    Stragglers::Lists& stragglers = owner_.stragglers_.of(job_.id);
    // First the work that must be done in any case, as far as it suits this worker.
    if (const auto* task = waiting(Choice::suitable)) return task;
    if (const auto* task =
            slow(stragglers.overdue, &Stragglers::time_held, policy.overdue_ratio, policy.overdue_margin)) {
      return task;
    }
    const std::optional<Cut> cut = best_cut();
    if (cut && cut->waste <= policy.most_waste) return make(*cut);
    // Then work that is better than none: a task that was cut for a far larger machine, a new one that is
    // long or largely start-up, or one that another worker is slow with.
    if (const auto* task = waiting(Choice::any)) return task;
    if (cut) return make(*cut);
    return slow(stragglers.slow, &Stragglers::slowness, policy.straggler_ratio, policy.straggler_margin);
  }

 private:
  enum class Choice { suitable, any };

  /// A new task that could be cut for the worker.
  struct Cut {
    LaneIndex lane = 0;
    Interval interval;
    double waste = 0;
  };

  [[nodiscard]] bool may_take(const OpenTask& task) const {
    return is_eligible(task, volunteer_, worker_.id.machine) &&
           (!task.results.empty() || lanes_to_start_.contains(task.lane)) &&
           !leaves_to_others(core_, worker_, job_, task);
  }

  [[nodiscard]] Work work_of(const OpenTask& task) const {
    return job_.work(task.lane, task.slice.value_or(task.interval));
  }

  /// With a fixed size, a new task would be no better.
  [[nodiscard]] double waste(const Work& work) const {
    return job_.task_size != 0 ? 0 : waste_of(core_, work, worker_);
  }

  [[nodiscard]] bool may_do_whole(const Work& work) const {
    return fits(core_, work, asker_) && (job_.task_size != 0 || is_short_enough(core_, work, worker_));
  }

  /// A task with a result cannot be split.
  [[nodiscard]] bool may_repeat(const OpenTask& task, Choice choice) const {
    const Work work = work_of(task);
    if (choice == Choice::any) return fits(core_, work, asker_);
    return may_do_whole(work) && waste(work) <= core_.policy.most_waste && !is_a_gamble(core_, work, asker_);
  }

  /// Splits a task without results if its size is wrong for this worker. False if no part of it would do.
  bool cut_to_size(OpenTask& task, Choice choice) {
    const Work work = work_of(task);
    // Each part of a task with a long start-up would have that start-up too.
    const bool has_start_up =
        work.kind->start_up(work.interval, worker_.self.memory_bytes) > core_.policy.long_start_up;
    if (choice == Choice::suitable && has_start_up && waste(work) > core_.policy.most_waste) return false;
    const bool is_suitable = may_do_whole(work);
    const bool is_safe = is_suitable && !is_a_gamble(core_, work, asker_);
    // A split ends the leases, and with them the chance of a late result.
    if (is_safe && (job_.task_size != 0 || core_.leases.has_any(task.key()))) return true;
    const auto end = task_end(core_, job_, job_.work(task), asker_);
    if (!end) return is_suitable;
    const bool is_near_enough = is_suitable && task.interval.end - *end <= *end - task.interval.begin;
    if (!is_near_enough && *end < task.interval.end) owner_.settlement_.split(job_, task, *end);
    return true;
  }

  const OpenTask* waiting_in(const std::set<TaskKey>& keys, LaneIndex lane, Choice choice) {
    auto key = keys.lower_bound({job_.id, lane, 0});
    for (std::size_t scanned = 0; key != keys.end() && key->lane == lane && scanned < kScanLimit;
         ++key, ++scanned) {
      if (scanned == 0 && !is_able(worker_, job_, lane, key->begin)) break;
      OpenTask& task = *core_.queue.find(*key);
      if (may_take(task) && (task.results.empty() ? cut_to_size(task, choice) : may_repeat(task, choice)))
        return &task;
    }
    return nullptr;
  }

  const OpenTask* waiting(Choice choice) {
    for (const Need need : kNeedsByUrgency) {
      if (need == Need::referee && volunteer_.id != kLocal) continue;
      if (need == Need::trusted && !volunteer_.trusted) continue;
      if (need == Need::first && !may_start_) continue;
      const std::set<TaskKey>& keys = core_.queue.waiting(job_.id, need);
      for (LaneIndex lane = 0; !keys.empty() && lane < job_.lanes.size(); ++lane) {
        if (const auto* task = waiting_in(keys, lane, choice)) return task;
      }
    }
    return nullptr;
  }

  const OpenTask* slow(std::vector<TaskKey>& candidates, Seconds (Stragglers::*lag_of)(TaskKey) const,
                       double ratio, Seconds margin) {
    for (std::size_t i = 0; i < std::min(kScanLimit, candidates.size()); ++i) {
      const OpenTask* task = core_.queue.find(candidates[i]);
      if (task == nullptr) continue;
      const Seconds lag = (owner_.stragglers_.*lag_of)(task->key());
      if (lag <= margin + ratio * task->cost / worker_.likely_speed()) continue;
      if (!is_able(worker_, job_, task->lane, task->interval.begin) || !may_take(*task)) continue;

      bool has_own = false;
      std::size_t own_at_work = 0;
      for (const LiveLease* lease : core_.leases.on(task->key())) {
        if (lease->volunteer != worker_.volunteer) continue;
        has_own = true;
        if (lease->active && !core_.roster.is_silent(lease->last_heard)) ++own_at_work;
      }
      if (own_at_work >= kMostLeasesOfOneVolunteer || !fits(core_, work_of(*task), asker_)) continue;
      // If its own untrusted holder takes it once more, it stays on offer to the others.
      if (volunteer_.trusted || !has_own)
        candidates.erase(candidates.begin() + static_cast<std::ptrdiff_t>(i));
      return task;
    }
    return nullptr;
  }

  /// In the first lane that suits the worker, or else in the one that wastes least of its time.
  std::optional<Cut> best_cut() {
    std::optional<Cut> best;
    if (!may_start_ || core_.queue.tasks(job_.id).size() >= core_.open_limit()) return best;
    for (LaneIndex lane = lanes_to_start_.begin; lane < lanes_to_start_.end; ++lane) {
      const u128 frontier = job_.lanes[lane].frontier;
      if (frontier == job_.lanes[lane].range.end || !is_able(worker_, job_, lane, frontier)) continue;
      const Interval room{frontier, job_.meaning->cut_limit(owner_.control_, job_, lane)};
      if (room.empty()) {
        core_.jobs.change(job_.id);
        continue;
      }
      const auto end = task_end(core_, job_, job_.work(lane, room), asker_);
      if (!end) continue;
      const Cut cut{lane, {frontier, *end}, waste(job_.work(lane, {frontier, *end}))};
      if (cut.waste <= core_.policy.most_waste) return cut;
      if (!best || cut.waste < best->waste) best = cut;
    }
    return best;
  }

  const OpenTask* make(const Cut& cut) {
    const OpenTask& task =
        owner_.settlement_.cut(job_, cut.lane, job_.meaning->cut_at(job_, cut.lane, cut.interval));
    core_.records.put(task);
    return &task;
  }

  Dispatcher& owner_;
  Core& core_;
  LiveJob& job_;
  const Asker& asker_;
  const Presence& worker_;
  const Member& volunteer_;
  const bool may_start_;
  const LaneSpan lanes_to_start_;
};

Assignment Dispatcher::assignment_of(const Lease& lease) const {
  const OpenTask& task = *core_.queue.find(lease.task);
  return {task.job, lease.id, core_.jobs.at(task.job).work(task.lane, task.slice.value_or(task.interval))};
}

// Start-time fair queueing. Of equals the newest goes first, so a short job never waits behind long ones, and
// a subjob comes before the job that waits for it.
std::vector<LiveJob*> Dispatcher::jobs_in_turn(const Presence& worker) {
  std::erase_if(served_, [this](const auto& entry) { return entry.second <= turn_; });
  std::vector<std::pair<Seconds, LiveJob*>> turns;
  for (auto id = core_.jobs.running().rbegin(); id != core_.jobs.running().rend(); ++id) {
    LiveJob& job = core_.jobs.at(*id);
    if (!core_.jobs.is_active(job) || !serves(core_, worker, job)) continue;
    const auto served = served_.find(job.parent.value_or(job.id));
    turns.emplace_back(served == served_.end() ? turn_ : served->second, &job);
  }
  std::stable_sort(turns.begin(), turns.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<LiveJob*> jobs;
  jobs.reserve(turns.size());
  for (const auto& [served, job] : turns) jobs.push_back(job);
  // The referee's checks hold up other people's work, and short ones should not wait for long ones.
  if (worker.is_referee()) {
    const auto rest_of = [&](const LiveJob* job) {
      Seconds rest{0};
      for (LaneIndex lane = 0; may_start(core_, worker, *job) && lane < job->lanes.size(); ++lane)
        rest += on_behalf_of(*job, [&] { return core_.cost(job->uncut(lane)); });
      return rest;
    };
    std::stable_partition(jobs.begin(), jobs.end(),
                          [&](const LiveJob* job) { return rest_of(job) <= core_.policy.usual_task; });
  }
  return jobs;
}

/// Once for each machine and job.
void Dispatcher::note_if_unsuited(const LiveJob& job, const OpenTask& task, const Presence& worker) {
  const std::optional<std::string> why = why_unsuited(core_, job, task, worker);
  if (!why) return;
  std::erase_if(unsuited_, [this](const auto& entry) { return !core_.jobs.running().contains(entry.first); });
  if (!unsuited_[job.id].insert(worker.id.machine).second) return;
  core_.journal.note(
      job.id, "no work that is left suits " + core_.roster.name_of(worker.id.machine) + ": its task " + *why);
}

Assignment Dispatcher::grant(LiveJob& job, const OpenTask& task, const Presence& worker) {
  if (worker.volunteer != kLocal) {
    Seconds& served = served_.try_emplace(job.parent.value_or(job.id), turn_).first->second;
    turn_ = served;
    served += task.cost / core_.jobs.at(job.parent.value_or(job.id)).priority;
  }
  if (core_.leases.has_any(task.key())) ++job.retries;
  note_run(worker, job, task);
  note_if_unsuited(job, task, worker);
  // Random, so that it tells nothing about the task, and is not given out again after a restore.
  const Lease& lease =
      core_.leases.grant({LeaseId{core_.random()}, task.key(), worker.id}, core_.roster[worker.volunteer]);
  core_.queue.set_waiting(task, false);
  core_.jobs.change(job.id).pace.sample(core_.now.steady, true);
  return assignment_of(lease);
}

std::optional<Assignment> Dispatcher::ask(const Asker& asker) {
  const Presence& worker = asker.worker;
  if (const LiveLease* held = core_.leases.held_by(worker.id)) return assignment_of(*held);
  if (!core_.roster.in_good_standing(worker.id.machine) ||
      !may_hold_more(core_, core_.roster[worker.volunteer]))
    return std::nullopt;
  core_.roster.set_idle(worker.id, false);
  for (LiveJob* job : jobs_in_turn(worker)) {
    const OpenTask* task = on_behalf_of(*job, [&] { return Search(*this, *job, asker).find(); });
    if (task != nullptr) return grant(*job, *task, worker);
  }
  core_.roster.set_idle(worker.id, true);
  return std::nullopt;
}

bool Dispatcher::has_work_left_for(const Presence& worker) const {
  for (const JobId id : core_.jobs.running()) {
    const LiveJob& job = *core_.jobs.find(id);
    if (!core_.jobs.is_active(job) || !serves(core_, worker, job)) continue;
    const bool has_queue = core_.queue.first_parked(id) || !core_.queue.waiting(id, Need::first).empty();
    for (LaneIndex index = 0; index < job.lanes.size(); ++index) {
      const Lane& lane = job.lanes[index];
      const bool has_work = lane.frontier < lane.range.end || (has_queue && !lane.is_settled());
      if (has_work && is_able(worker, job, index, lane.settled_end)) return true;
    }
  }
  return false;
}

}  // namespace primeherd
