#include "coordinator/scheduler/fault_search.hpp"

#include <algorithm>

#include "coordinator/scheduler/two_runs.hpp"

namespace primeherd {
namespace {

struct Pass {
  Demand demand;
  const char* announcement;
};

constexpr std::array kPasses{Pass{Demand::other_machine, "Tasks are repeated"},
                             Pass{Demand::trusted_second, "Trusted machines repeat the tasks of strangers"},
                             Pass{Demand::referee, "The coordinator computes the tasks again"}};

/// So many right tasks tell a machine that has slipped once from one that errs all the time.
constexpr std::uint64_t kSpotChecks = 3;

}  // namespace

std::size_t FaultSearch::raise(const std::vector<Task>& tasks, Demand demand, std::size_t most_opened) {
  Settlement::Wrong wrong;
  std::size_t raised = 0;
  for (std::size_t opened = 0; raised < tasks.size() && opened < most_opened; ++raised) {
    OpenTask& task = settlement_.open(tasks[raised]);
    task.demand = demand;
    if (judge(demand, task.results).winner == nullptr) ++opened;
    for (Result& result : settlement_.evaluate(task)) wrong.push_back(std::move(result));
  }
  suspensions_.punish(std::move(wrong));
  return raised;
}

std::size_t FaultSearch::recheck(JobId id, LaneIndex lane, Interval span, Demand demand) {
  const std::size_t most = 4 * core_.policy.slice;
  return raise(core_.records.tasks_demanding_less({id, lane, span.begin}, span.end, demand, most), demand,
               most);
}

std::vector<Task> FaultSearch::next_tasks(const LiveJob& job, LaneSpan lanes, Demand demand) const {
  // The likeliest culprit is a machine that has erred before.
  for (const Redo& redo : core_.records.redos()) {
    if (redo.machine == MachineId{}) continue;
    std::vector<Task> tasks = core_.records.tasks_resting_on(redo, job.id, lanes, core_.policy.slice);
    if (!tasks.empty()) return tasks;
  }
  for (LaneIndex lane = lanes.begin; lane < lanes.end; ++lane) {
    const Interval range = job.lanes[lane].range;
    std::vector<Task> tasks = core_.records.tasks_demanding_less({job.id, lane, range.begin}, range.end,
                                                                 demand, core_.policy.slice);
    if (!tasks.empty()) return tasks;
  }
  return {};
}

bool FaultSearch::begin(LiveJob& job, const std::string& why) {
  for (const Pass& pass : kPasses) {
    if (next_tasks(job, all_lanes(job), pass.demand).empty()) continue;
    if (!job.search || job.search->demand != pass.demand) {
      job.search = {.why = why, .demand = pass.demand, .revision = job.revision};
      core_.journal.note(job.parent.value_or(job.id), std::string(pass.announcement) + ", because " + why);
    }
    core_.jobs.change(job.id);
    return true;
  }
  job.search.reset();
  return false;
}

bool FaultSearch::has_waiting_task(const LiveJob& job, LaneSpan lanes) const {
  return std::ranges::any_of(kNeedsByUrgency, [&](Need need) {
    const std::set<TaskKey>& keys = core_.queue.waiting(job.id, need);
    const auto first = keys.lower_bound({job.id, lanes.begin, 0});
    return first != keys.end() && lanes.contains(first->lane);
  });
}

// The repeats that are in hand are finished, since the fault that was found may not be the only one.
void FaultSearch::call_off(LiveJob& job) {
  job.search.reset();
  const std::set<TaskKey> waiting = core_.queue.waiting(job.id, Need::second);
  for (const TaskKey key : waiting) {
    OpenTask* task = core_.queue.find(key);
    if (task == nullptr || task->demand != Demand::other_machine || !task->results.at(0).trusted) continue;
    task->demand = Demand::one_result;
    suspensions_.punish(settlement_.evaluate(*task));
  }
}

bool FaultSearch::tend(LiveJob& job) {
  if (!job.search) return false;
  if (job.search->revision != job.revision) {
    call_off(job);
    return true;
  }
  const Demand demand = job.search->demand;
  const std::size_t batch =
      demand == Demand::referee ? 1 : std::max<std::size_t>(core_.roster.workers().size(), 1);
  bool has_raised = false;
  // The machines of each run can repeat only the tasks of the other, so both runs are searched at once.
  for (const LaneSpan lanes : runs_of(job)) {
    const std::size_t held = core_.queue.tasks(job.id).size();
    if (held >= core_.open_limit() || core_.queue.first_parked(job.id) || has_waiting_task(job, lanes))
      continue;
    const std::size_t raised =
        raise(next_tasks(job, lanes, demand), demand, std::min(batch, core_.open_limit() - held));
    job.search->tasks += raised;
    has_raised |= raised > 0;
  }
  return has_raised;
}

bool FaultSearch::repeat_shared_work(const LiveJob& job) {
  const std::vector<LaneSpan> runs = runs_of(job);
  if (runs.size() < 2) return false;
  const std::vector<Redo> redos = core_.records.redos();
  if (redos.empty()) return false;
  const std::vector<Authorship> authorship = core_.records.authorship(job.id);
  for (const MachineId machine : machines_on_both_sides(authorship, runs[1].begin)) {
    const auto redo = std::ranges::find(redos, machine, &Redo::machine);
    if (redo == redos.end()) continue;
    Authorship record;
    for (const Authorship& entry : authorship) {
      if (entry.machine != machine) continue;
      record.matched += entry.matched;
      record.wrong += entry.wrong;
    }
    const std::size_t wanted =
        record.wrong > 1 ? core_.policy.slice : kSpotChecks - std::min(record.matched, kSpotChecks);
    if (raise(core_.records.tasks_resting_on(*redo, job.id, runs[1], wanted), Demand::other_machine, wanted) >
        0)
      return true;
  }
  return false;
}

}  // namespace primeherd
