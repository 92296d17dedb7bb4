#include "coordinator/scheduler/settlement.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// Idle workers to nudge for one waiting task: a few, since the first may not be eligible.
constexpr std::size_t kNudgedForATask = 4;

/// An output can be megabytes, and thousands of tasks can be open.
void drop_bulk(OpenTask& task) {
  for (Result& result : task.results) {
    std::string().swap(result.evidence.bytes);
    result.output.reset();
  }
}

/// The task must begin at the lane's `settled_end`.
void fold_in(LiveJob& job, Task& task) {
  Lane& lane = job.lanes[task.lane];
  task.before = std::exchange(lane.prefix, job.meaning->fold(lane.prefix, task));
  lane.settled_end = task.interval.end;
}

}  // namespace

Settlement::Settlement(Core& core, Lifecycle& lifecycle) : core_(core), lifecycle_(lifecycle) {
  const std::vector<Lease> stored = core.records.leases();
  for (const Lease& lease : stored) {
    const LiveJob& job = core.jobs.at(lease.task.job);
    if (core.queue.find(lease.task) == nullptr)
      on_behalf_of(job, [&] { drop_bulk(load(job, task_at(core.records, lease.task).value())); });
    const VolunteerId volunteer = core.roster[lease.worker.machine].volunteer;
    core.leases.restore(lease, volunteer);
    // A local worker has most likely ended along with the coordinator. If not, it will say so.
    if (volunteer != kLocal) activate(lease.id);
  }
  for (const Lease& lease : stored) requeue(*core.queue.find(lease.task));
  for (const auto& entry : core.jobs.loaded()) {
    const LiveJob& job = entry.second;
    for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane)
      core.queue.mark_parked({job.id, lane, job.lanes[lane].settled_end});
    on_behalf_of(job, [&] { unpark(job); });
  }
}

OpenTask& Settlement::hold(const LiveJob& job, const Task& task) {
  return core_.queue.add({task, {}, std::nullopt, core_.cost(job.work(task)), 0, core_.now.steady});
}

OpenTask& Settlement::cut(LiveJob& job, LaneIndex lane, u128 end) {
  const Interval interval{job.lanes[lane].frontier, end};
  job.lanes[lane].frontier = end;
  check_invariant(!interval.empty() && end <= job.lanes[lane].range.end, "a task lies within its lane");
  core_.jobs.change(job.id);
  const Demand demand = job.verify == Verify::full ? Demand::second : Demand::one_result;
  return hold(job, {job.id, lane, interval, demand});
}

void Settlement::split(LiveJob& job, OpenTask& task, u128 end) {
  check_invariant(task.results.empty() && task.interval.begin < end && end < task.interval.end,
                  "only a task without a result is split");
  for (const LiveLease* lease : core_.leases.on(task.key())) end_lease(*lease);
  // Whatever it was settled with before was part of the job's sums, and can no longer be compared.
  if (task.digest) {
    task.digest.reset();
    ++job.revision;
    job.meaning->revised();
  }
  const Task rest{job.id, task.lane, {end, task.interval.end}, task.demand};
  task.interval.end = end;
  task.cost = core_.cost(job.work(task));
  task.fraction = 0;
  core_.records.put(task);
  core_.records.put(rest);
  core_.jobs.change(job.id);
  requeue(hold(job, rest));
}

OpenTask& Settlement::load(const LiveJob& job, const Task& stored) {
  OpenTask& task = hold(job, stored);
  task.results = core_.records.results(stored.key());
  std::erase_if(task.results, [](const Result& result) { return result.fate != Result::Fate::live; });
  task.fraction = task.results.empty() ? 0 : 1;
  if (task.demand != Demand::referee && judge(task.demand, task.results).disputed)
    task.slice = disputed_slice(job, task);
  return task;
}

OpenTask& Settlement::open(const Task& stored) {
  if (OpenTask* task = core_.queue.find(stored.key())) return *task;
  LiveJob& job = core_.jobs.change(stored.job);
  if (job.why_unreadable) throw JobFault(job.parent.value_or(job.id), *job.why_unreadable);
  if (!stored.is_settled()) return load(job, stored);

  lifecycle_.reopen(job.id, "Reopened, because some of its results are in doubt");
  OpenTask& task = load(job, stored);
  job.meaning->reopened(task, *task.results.at(0).output);
  Lane& lane = job.lanes[task.lane];
  lane.width_resting_on(task.assurance) -= task.interval.width();
  task.assurance = Assurance::open;
  --job.tasks_done;
  ++job.retries;
  if (task.interval.begin < lane.settled_end) {
    lane.settled_end = task.interval.begin;
    lane.prefix = task.before;
  }
  return task;
}

void Settlement::attach(OpenTask& task, Result result) {
  core_.records.add(result);
  task.results.push_back(std::move(result));
  task.fraction = 1;
}

std::optional<Interval> Settlement::disputed_slice(const LiveJob& job, const OpenTask& task) const {
  const TaskKind& kind = *job.work(task).kind;
  OutputPtr first;
  for (const Result& result : core_.records.results(task.key())) {
    if (result.fate != Result::Fate::live) continue;
    if (!first) first = result.output;
    if (const auto slice = kind.disputed_slice(task.interval, *first, *result.output)) return slice;
  }
  return std::nullopt;
}

void Settlement::note_dispute(const LiveJob& job, OpenTask& task, bool has_winner) {
  const auto earlier_slice = std::exchange(task.slice, std::nullopt);
  if (task.demand == Demand::referee) return;
  if (!has_winner) task.slice = disputed_slice(job, task);
  if (!task.slice) task.demand = Demand::referee;
  if (task.slice && task.slice == earlier_slice) return;
  core_.journal.note(job.id, "The results for " + to_string(job.work(task)) +
                                 " disagree; the coordinator computes " +
                                 (task.slice ? "the slice " + to_string(*task.slice) : "it") + " itself");
}

void Settlement::keep_open(const LiveJob& job, OpenTask& task) {
  core_.records.put(task);
  if (job.is_over()) return core_.queue.remove_all(job.id);
  drop_bulk(task);
  // Not when a lease lapses, or a volunteer could keep a repeat from the referee by handing it back.
  task.waiting_since = core_.now.steady;
  requeue(task);
  // A task that holds up the lane's prefix stays, so that checks along the lane can go on.
  const bool is_spare = core_.queue.tasks(job.id).size() > core_.open_limit() &&
                        task.interval.begin > job.lanes[task.lane].settled_end;
  if (is_spare && !core_.leases.has_any(task.key())) core_.queue.park(task.key());
}

Settlement::Wrong Settlement::evaluate(OpenTask& task) {
  LiveJob& job = core_.jobs.change(task.job);
  const Verdict verdict = judge(task.demand, task.results);
  if (verdict.disputed) {
    note_dispute(job, task, verdict.winner != nullptr);
  } else {
    task.slice.reset();
  }
  if (verdict.winner == nullptr) {
    const Work work = job.work(task);
    keep_open(job, task);
    if (verdict.hopeless)
      lifecycle_.fail(job.id, "the coordinator gets another result for " + to_string(work) + " every time");
    return {};
  }

  Wrong wrong;
  for (Result& result : task.results) {
    if (result.digest == verdict.winner->digest) continue;
    result.fate = Result::Fate::wrong;
    core_.records.set_fate(result);
    wrong.push_back(result);
  }
  settle(job, task, verdict);
  return wrong;
}

Settlement::Wrong Settlement::evaluate_slice(OpenTask& task, const Result& of_slice) {
  const TaskKind& kind = *core_.jobs.at(task.job).work(task).kind;
  Wrong wrong;
  for (Result& result : core_.records.results(task.key())) {
    if (result.fate == Result::Fate::live &&
        !kind.agrees_on_slice(task.interval, *result.output, task.slice.value(), *of_slice.output)) {
      wrong.push_back(std::move(result));
    }
  }
  core_.records.add(of_slice);
  // A slice that nobody else's result confirms may be the wrong one. Then the whole task decides.
  if (wrong.size() == task.results.size()) {
    wrong.clear();
    task.demand = Demand::referee;
  }
  for (Result& result : wrong) {
    result.fate = Result::Fate::wrong;
    core_.records.set_fate(result);
    std::erase_if(task.results, [&result](const Result& kept) { return kept.lease == result.lease; });
  }
  // The repeat has found its fault. The job's total will tell whether the result that is left is right.
  if (task.demand == Demand::other_machine && task.results.size() == 1 && task.results[0].trusted)
    task.demand = Demand::one_result;
  for (Result& result : evaluate(task)) wrong.push_back(std::move(result));
  return wrong;
}

void Settlement::settle(LiveJob& job, OpenTask& task, const Verdict& verdict) {
  const Hash digest = verdict.winner->digest;
  if (task.digest && task.digest != digest) {
    ++job.revision;
    job.meaning->revised();
  }
  task.digest = digest;
  task.assurance = verdict.assurance;
  const auto at_hand =
      std::find_if(task.results.begin(), task.results.end(),
                   [&digest](const Result& result) { return result.digest == digest && result.output; });
  const OutputPtr output =
      at_hand != task.results.end() ? at_hand->output : accepted_result(core_.records, task).output;
  task.summary = job.meaning->summarize(task.lane, task.interval, *output);
  job.meaning->settled(task, *output);

  Lane& lane = job.lanes[task.lane];
  lane.width_resting_on(task.assurance) += task.interval.width();
  ++job.tasks_done;
  if (task.interval.begin == lane.settled_end) fold_in(job, task);
  core_.records.put(task);
  for (const LiveLease* lease : core_.leases.on(task.key())) end_lease(*lease);
  core_.queue.remove(task.key());
}

void Settlement::end_lease(const LiveLease& lease) {
  if (lease.active) core_.roster.nudge(lease.worker);  // so that it hears to drop the task
  core_.leases.end(lease.id);
}

void Settlement::requeue(const OpenTask& task) {
  for (const LiveLease* lease : core_.leases.on(task.key())) {
    if (!is_eligible(task, core_.roster[lease->volunteer], lease->worker.machine) ||
        !core_.roster.in_good_standing(lease->worker.machine)) {
      end_lease(*lease);
    }
  }
  const bool is_waiting = !core_.leases.has_active(task.key());
  core_.queue.set_waiting(task, is_waiting);
  if (is_waiting) core_.roster.nudge_idle(kNudgedForATask);
}

void Settlement::lapse(LeaseId id) {
  const TaskKey key = core_.leases.find(id)->task;
  core_.leases.lapse(id);
  requeue(*core_.queue.find(key));
}

void Settlement::activate(LeaseId id) {
  const Lease lease = *core_.leases.find(id);
  if (const LiveLease* other = core_.leases.held_by(lease.worker)) lapse(other->id);
  core_.leases.activate(id);
  core_.queue.set_waiting(*core_.queue.find(lease.task), false);
  core_.jobs.at(lease.task.job).pace.sample(core_.now.steady, true);
}

bool Settlement::fold_settled(LiveJob& job, LaneIndex index) {
  const Lane& lane = job.lanes[index];
  for (std::size_t folded = 0; lane.settled_end < lane.frontier; ++folded) {
    const TaskKey key{job.id, index, lane.settled_end};
    if (core_.queue.find(key) != nullptr) break;
    if (folded == core_.policy.slice) return true;
    Task task = task_at(core_.records, key).value();
    if (!task.is_settled()) break;
    fold_in(job, task);
    core_.records.put(task);
  }
  return false;
}

bool Settlement::unpark(const LiveJob& job) {
  for (std::size_t budget = core_.policy.slice; const auto mark = core_.queue.first_parked(job.id);) {
    const std::size_t held = core_.queue.tasks(job.id).size();
    if (held >= core_.open_limit()) return false;
    if (budget == 0) return true;
    const std::size_t wanted = std::min(budget, core_.open_limit() - held);
    const std::vector<Task> stored = core_.records.open_tasks_from(*mark, wanted);
    for (const Task& task : stored) {
      if (core_.queue.find(task.key()) != nullptr) continue;
      OpenTask& loaded = load(job, task);
      drop_bulk(loaded);
      requeue(loaded);
    }
    budget -= stored.size();
    core_.queue.clear_mark(*mark);
    if (stored.size() == wanted) core_.queue.mark_parked({job.id, mark->lane, stored.back().interval.end});
  }
  return false;
}

bool Settlement::catch_up(LiveJob& job) {
  bool has_more = unpark(job);
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane) has_more |= fold_settled(job, lane);
  return has_more;
}

void Settlement::check_invariants() const {
  for (const auto& [id, lease] : core_.leases.all()) {
    const OpenTask* task = core_.queue.find(lease.task);
    check_invariant(
        task != nullptr && is_eligible(*task, core_.roster[lease.volunteer], lease.worker.machine),
        "a lease is on an open task that its holder can help with");
    check_invariant(core_.roster.in_good_standing(lease.worker.machine), "no barred machine holds a lease");
  }
  for (const auto& [id, job] : core_.jobs.loaded()) {
    check_invariant(!job.is_over() || core_.queue.tasks(id).empty(), "an ended job has no task in memory");
    for (const auto& [key, task] : core_.queue.tasks(id)) {
      check_invariant(core_.queue.waiting(id, need_of(task)).contains(key) != core_.leases.has_active(key),
                      "an open task is either waiting or leased");
    }
  }
}

}  // namespace primeherd
