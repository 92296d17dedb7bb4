#include "coordinator/scheduler/two_runs.hpp"

#include <algorithm>

#include "coordinator/scheduler/eligibility.hpp"

namespace primeherd {
namespace {

/// Idle workers ask several times a second, and looking through the herd for each would be slow.
constexpr Seconds kStaffCheckInterval{1};

class RunChoice {
 public:
  RunChoice(const Core& core, const Presence& worker, LiveJob& job, std::vector<LaneSpan> runs)
      : core_(core), worker_(worker), job_(job), runs_(std::move(runs)), staff_(staff_of(job)) {}

  LaneSpan lanes() {
    const std::bitset<2> own = runs_of_machine(worker_);
    if (own.all()) return all_lanes(job_);
    if (own.none()) return lanes_for_newcomer();
    const std::size_t run = own[0] ? 0 : 1;
    return has_work_on_offer(run) || is_kept_for_others(1 - run) ? runs_[run] : all_lanes(job_);
  }

 private:
  RunStaff& staff_of(LiveJob& job) const {
    if (job.run_staff) return *job.run_staff;
    RunStaff& staff = job.run_staff.emplace();
    for (const Authorship& entry : core_.records.authorship(job.id)) {
      if (entry.alone > 0) staff.runs[entry.machine].set(runs_[1].contains(entry.lane) ? 1 : 0);
    }
    for (const auto& [key, task] : core_.queue.tasks(job.id)) {
      if (!task.results.empty()) continue;
      for (const LiveLease* lease : core_.leases.on(key))
        staff.runs[lease->worker.machine].set(runs_[1].contains(key.lane) ? 1 : 0);
    }
    return staff;
  }

  [[nodiscard]] std::bitset<2> runs_of_machine(const Presence& worker) const {
    const auto found = staff_.runs.find(worker.id.machine);
    return found == staff_.runs.end() ? std::bitset<2>() : found->second;
  }

  [[nodiscard]] bool has_work_on_offer(std::size_t run) const {
    const bool may_cut = core_.queue.tasks(job_.id).size() < core_.open_limit();
    const std::set<TaskKey>& waiting = core_.queue.waiting(job_.id, Need::first);
    for (LaneIndex index = runs_[run].begin; index < runs_[run].end; ++index) {
      const Lane& lane = job_.lanes[index];
      if (may_cut && lane.frontier < lane.range.end && is_able(worker_, job_, index, lane.frontier))
        return true;
      const auto key = waiting.lower_bound({job_.id, index, 0});
      if (key != waiting.end() && key->lane == index && is_able(worker_, job_, index, key->begin))
        return true;
    }
    return false;
  }

  /// In each lane of the run, the first place that has no result yet, whether or not it is leased.
  [[nodiscard]] std::map<LaneIndex, u128> work_left(std::size_t run) const {
    std::map<LaneIndex, u128> places;
    for (const auto& [key, task] : core_.queue.tasks(job_.id)) {
      if (task.results.empty() && runs_[run].contains(key.lane)) places.emplace(key.lane, key.begin);
    }
    for (LaneIndex lane = runs_[run].begin; lane < runs_[run].end; ++lane) {
      if (!job_.uncut(lane).interval.empty()) places.emplace(lane, job_.lanes[lane].frontier);
    }
    return places;
  }

  /// A stranger could hold a run up for ever, so only trusted machines count.
  template <typename Counts>
  [[nodiscard]] double speed_of(Counts counts) const {
    double speed = 0;
    for (const auto& [id, other] : core_.roster.workers()) {
      if (core_.roster[other.volunteer].trusted && is_available(core_, other) && serves(core_, other, job_) &&
          counts(other) && may_start(core_, other, job_)) {
        speed += other.likely_speed();
      }
    }
    return speed;
  }

  [[nodiscard]] bool is_staffed(std::size_t run) const {
    const std::map<LaneIndex, u128> places = work_left(run);
    const double free = speed_of([&](const Presence& other) {
      const auto can_do = [&](const auto& place) { return is_able(other, job_, place.first, place.second); };
      return !runs_of_machine(other).test(1 - run) && std::ranges::any_of(places, can_do);
    });
    const double waiting =
        speed_of([&](const Presence& other) { return runs_of_machine(other).test(1 - run); });
    return free > 0 && free * core_.policy.most_idle_for_second_run >= waiting;
  }

  /// A run whose machines are gone is kept for a while, since they or the coordinator may just be restarting.
  bool is_kept_for_others(std::size_t run) {
    const Seconds now = core_.now.steady;
    if (staff_.staffed_at.at(run) && now - *staff_.staffed_at.at(run) < kStaffCheckInterval) return true;
    std::optional<Seconds>& vacant_since = staff_.vacant_since.at(run);
    if (is_staffed(run)) {
      staff_.staffed_at.at(run) = now;
      vacant_since.reset();
      return true;
    }
    const auto may_return = [&](const auto& entry) {
      return !entry.second[1 - run] && core_.roster.in_good_standing(entry.first) &&
             core_.roster[core_.roster[entry.first].volunteer].trusted;
    };
    vacant_since = vacant_since.value_or(now);
    return now - *vacant_since < core_.policy.lease_time && std::ranges::any_of(staff_.runs, may_return);
  }

  /// It joins the run that would otherwise end later.
  [[nodiscard]] LaneSpan lanes_for_newcomer() const {
    if (!has_work_on_offer(0)) return has_work_on_offer(1) ? runs_[1] : all_lanes(job_);
    if (!has_work_on_offer(1)) return runs_[0];
    std::array<Seconds, 2> cost{};
    std::array<double, 2> speed{};
    for (std::size_t run = 0; run < 2; ++run) {
      for (LaneIndex lane = runs_[run].begin; lane < runs_[run].end; ++lane)
        cost.at(run) += core_.cost(job_.uncut(lane));
      speed.at(run) = speed_of([&](const Presence& other) { return runs_of_machine(other).test(run); });
    }
    return runs_[cost[1] * speed[0] > cost[0] * speed[1] ? 1 : 0];
  }

  const Core& core_;
  const Presence& worker_;
  const LiveJob& job_;
  const std::vector<LaneSpan> runs_;
  RunStaff& staff_;
};

}  // namespace

std::vector<LaneSpan> runs_of(const LiveJob& job) {
  const LaneSpan all = all_lanes(job);
  const std::optional<LaneIndex> second = job.meaning->staffing().second_run;
  if (!second) return {all};
  return {{all.begin, *second}, {*second, all.end}};
}

LaneSpan lanes_to_start(const Core& core, const Presence& worker, LiveJob& job) {
  const Staffing staffing = job.meaning->staffing();
  const bool is_repeated =
      job.verify == Verify::full || (job.verify == Verify::automatic && staffing.repeats_untrusted &&
                                     !core.roster[worker.volunteer].trusted);
  if (!staffing.second_run || is_repeated) return all_lanes(job);
  return RunChoice(core, worker, job, runs_of(job)).lanes();
}

void note_run(const Presence& worker, LiveJob& job, const OpenTask& task) {
  if (!job.run_staff || !task.results.empty()) return;
  job.run_staff->runs[worker.id.machine].set(runs_of(job).back().contains(task.lane) ? 1 : 0);
}

}  // namespace primeherd
