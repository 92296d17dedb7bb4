#include "tests/simulation/harness/books.hpp"

#include <algorithm>

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/state.hpp"

namespace primeherd::simulation {
namespace {

/// Returns the output that a settled task stands for.
const Output& check_settled(const Job& job, const Books::TaskEntry& entry) {
  const Task& task = entry.task;
  const Result* first = nullptr;
  bool has_trusted = false;
  bool has_local = false;
  bool has_witness = false;
  bool has_other_machine = false;
  for (const Result& result : entry.results) {
    if (result.fate != Result::Fate::live) continue;
    insist(result.digest == task.digest, "a settled task has a live result with another output");
    if (first == nullptr) {
      first = &result;
    } else if (result.volunteer != first->volunteer || result.volunteer == kLocal) {
      has_witness = true;
    }
    has_other_machine |= result.machine != first->machine;
    has_trusted |= result.trusted;
    has_local |= result.volunteer == kLocal;
  }
  if (first == nullptr) throw Violation("a settled task has no result");
  insist(has_witness == (task.assurance == Assurance::replicated), "replication is misstated");
  insist(has_trusted || task.assurance != Assurance::trusted, "trust is misstated");
  const bool needs_no_witness = task.demand == Demand::one_result ||
                                (task.demand == Demand::other_machine && has_other_machine && has_trusted);
  insist(has_witness || (job.verify != Verify::full && needs_no_witness),
         "a task is settled without its repeat");
  insist(has_trusted || is_weaker(task.demand, Demand::trusted_second),
         "strangers have certified each other");
  insist(has_local || is_weaker(task.demand, Demand::referee), "a dispute is settled without a local worker");
  return *first->output;
}

void check_results_differ(const std::vector<Result>& results) {
  for (auto result = results.begin(); result != results.end(); ++result) {
    const auto is_same = [&](const Result& other) { return other.lease == result->lease; };
    insist(std::none_of(results.begin(), result, is_same), "a result is stored twice");
  }
}

/// Sums over all the settled tasks of a job.
struct Totals {
  std::uint64_t tasks = 0;
  Tally sieved;
};

void check_lane(const Books::JobEntry& stored, const JobKind& kind, LaneIndex index, const Queue& queue,
                Totals& totals) {
  const Job& job = stored.job;
  const Lane& lane = job.lanes[index];
  Lane found{lane.range, lane.range.begin, lane.settled_end};
  const bool may_be_parked = job.is_over() || queue.first_parked(job.id);
  for (auto next = stored.tasks.lower_bound({job.id, index});
       next != stored.tasks.end() && next->first.lane == index; ++next) {
    const Task& task = next->second.task;
    insist(task.interval.begin == found.frontier && !task.interval.empty(), "the tasks do not tile the lane");
    found.frontier = task.interval.end;
    check_results_differ(next->second.results);
    const bool is_held = queue.find(task.key()) != nullptr;
    insist(task.is_settled() ? !is_held : is_held || may_be_parked,
           "memory and disk disagree on what is open");
    insist(task.is_settled() || task.interval.begin >= lane.settled_end, "an open task is in the prefix");
    if (!task.is_settled()) continue;
    const Output& output = check_settled(job, next->second);
    insist(task.summary == kind.summarize(index, task.interval, output),
           "a task's summary is not its result's");
    ++totals.tasks;
    if (job.kind == kSieveKind) totals.sieved += counts_of(output).tally;
    found.width_resting_on(task.assurance) += task.interval.width();
    if (task.interval.begin >= lane.settled_end) continue;
    insist(task.before == found.prefix, "a running total is wrong");
    found.prefix = kind.fold(found.prefix, task);
  }
  insist(found == lane, "a lane is not the sum of its tasks");
  insist(job.state != Job::State::done || lane.is_settled(), "a job is done too early");
}

void check_job(const Books::JobEntry& stored, const Core& core) {
  const Job& job = stored.job;
  if (job.state == Job::State::deleted) return;
  const LiveJob* live = core.jobs.find(job.id);
  const std::unique_ptr<JobKind> loaded = live != nullptr ? nullptr : make_job_kind(job);
  Totals totals;
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane)
    check_lane(stored, live != nullptr ? *live->meaning : *loaded, lane, core.queue, totals);
  insist(totals.tasks == job.tasks_done &&
             (job.kind != kSieveKind || totals.sieved == SieveState(job.details).total),
         "a task is counted twice, or not at all");
  insist(live != nullptr
             ? live->state == job.state && live->lanes == job.lanes && live->meaning->details() == job.details
             : job.is_over(),
         "memory is ahead of the disk");
}

}  // namespace

Books::JobEntry& Books::touched(JobId id) {
  unchecked_.insert(id);
  return copy_[id];
}

void Books::put(const Job& job) {
  written().put(job);
  touched(job.id).job = job;
}

void Books::put(const Task& task) {
  written().put(task);
  touched(task.job).tasks[task.key()].task = task;
}

void Books::add(const Result& result) {
  written().add(result);
  JobEntry& job = touched(result.task.job);
  job.tasks[result.task].results.emplace_back(result).evidence = {};
  job.leases_reported.insert(result.lease);
}

void Books::set_fate(const Result& result) {
  written().set_fate(result);
  for (Result& kept : touched(result.task.job).tasks.at(result.task).results) {
    if (kept.lease == result.lease) kept.fate = result.fate;
  }
}

void Books::roll_back() {
  store_->roll_back();
  copy_.clear();
  unchecked_.clear();
  for (auto id = last_job_below(JobId{UINT32_MAX}); id; id = last_job_below(*id)) {
    JobEntry& entry = touched(*id);
    entry.job = job(*id).value();
    for (LaneIndex lane = 0; lane < entry.job.lanes.size(); ++lane) {
      for (auto task = task_from({*id, lane}); task;
           task = task_from({*id, lane, task->interval.begin + 1})) {
        const TaskEntry& kept = entry.tasks[task->key()] = {*task, results(task->key())};
        for (const Result& result : kept.results) entry.leases_reported.insert(result.lease);
      }
    }
  }
}

void Books::check(const Scheduler& scheduler) {
  if (unchecked_.empty()) return;
  for (const JobId id : std::exchange(unchecked_, {})) check_job(copy_.at(id), scheduler.state());
  scheduler.check_invariants();
}

}  // namespace primeherd::simulation
