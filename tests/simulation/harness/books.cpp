#include "tests/simulation/harness/books.hpp"

#include <algorithm>

namespace primeherd::simulation {
namespace {

/// The tally that a settled task stands for.
const Tally& check_settled(const Job& job, const Books::TaskEntry& entry) {
  const Task& task = entry.task;
  const Result* first = nullptr;
  bool has_trusted = false;
  bool has_house = false;
  bool has_witness = false;
  for (const Result& result : entry.results) {
    if (result.fate != Result::Fate::live) continue;
    insist(result.digest == task.digest, "a settled task has a live result with other counts");
    if (first == nullptr) {
      first = &result;
    } else if (result.volunteer != first->volunteer || result.volunteer == kHouse) {
      has_witness = true;
    }
    has_trusted |= result.trusted;
    has_house |= result.volunteer == kHouse;
  }
  if (first == nullptr) throw Violation("a settled task has no result");
  insist(task.primes == primes_in(task.interval, first->tally), "a task's count is not its result's");
  insist(has_witness == (task.assurance == Assurance::replicated), "replication is misstated");
  insist(has_trusted || task.assurance != Assurance::trusted, "trust is misstated");
  insist(has_witness || (job.verify != Verify::full && task.demand == Demand::one_result),
         "a task is settled without its repeat");
  insist(has_trusted || task.demand < Demand::trusted_second, "strangers have certified each other");
  insist(has_house || task.demand < Demand::referee, "a dispute is settled without the house");
  return first->tally;
}

void check_results_differ(const std::vector<Result>& results) {
  for (auto result = results.begin(); result != results.end(); ++result) {
    const auto is_same = [&](const Result& other) { return other.lease == result->lease; };
    insist(std::none_of(results.begin(), result, is_same), "a result is stored twice");
  }
}

void check_job(const Books::JobEntry& stored, const LiveJob& live) {
  const Job& job = stored.job;
  u128 position = job.range().begin;
  u128 primes_before = 0;
  Tally total;
  std::array<u128, 4> width_by_assurance{};
  std::size_t open = 0;
  for (const auto& [begin, entry] : stored.tasks) {
    const Task& task = entry.task;
    insist(task.interval.begin == position && !task.interval.empty(), "the tasks do not tile the range");
    position = task.interval.end;
    check_results_differ(entry.results);
    insist(live.open.contains(begin) != task.is_settled(), "memory and disk disagree on what is open");
    width_by_assurance.at(static_cast<std::size_t>(task.assurance)) += task.interval.width();
    if (task.is_settled()) {
      total += check_settled(job, entry);
    } else {
      ++open;
    }
    if (begin >= job.settled_end) continue;
    insist(task.is_settled() && task.before.primes == primes_before, "a running total is wrong");
    primes_before += task.primes;
  }
  insist(position == job.frontier && position <= job.range().end, "the tasks do not end at the frontier");
  insist(total == job.total && primes_before == job.settled.primes &&
             job.tasks_done + open == stored.tasks.size(),
         "a task is counted twice, or not at all");
  insist(width_by_assurance[1] == job.unreplicated && width_by_assurance[2] == job.trusted &&
             width_by_assurance[3] == job.replicated,
         "the shares that the answer rests on are wrong");
  insist(live.state == job.state && live.total == job.total && live.frontier == job.frontier &&
             live.open.size() == open && live.trail.span == job.trail.span,
         "memory is ahead of the disk");
  insist(job.state != Job::State::done || job.settled_end == job.range().end, "a job is done too early");
}

void check_leases(const Herd& herd) {
  std::size_t active = 0;
  for (const auto& [id, lease] : herd.leases) {
    insist(herd.roster.in_good_standing(lease.worker.machine), "a barred machine holds a lease");
    if (!lease.active) continue;
    ++active;
    insist(herd.held.at(lease.worker) == id, "a worker has two active leases");
  }
  insist(active == herd.held.size(), "a worker holds a lease that has ended");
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
  touched(task.job).tasks[task.interval.begin].task = task;
}

void Books::add(const Result& result) {
  written().add(result);
  touched(result.task.job).tasks[result.task.begin].results.emplace_back(result).evidence = {};
}

void Books::set_fate(const Result& result) {
  written().set_fate(result);
  for (Result& kept : touched(result.task.job).tasks.at(result.task.begin).results) {
    if (kept.lease == result.lease) kept.fate = result.fate;
  }
}

void Books::roll_back() {
  store_->roll_back();
  copy_.clear();
  unchecked_.clear();
  for (const Job& job : store_->jobs()) {
    JobEntry& entry = touched(job.id);
    entry.job = job;
    for (auto task = task_from(job.id, 0); task; task = task_from(job.id, task->interval.begin + 1))
      entry.tasks[task->interval.begin] = {*task, results(task->key())};
  }
}

void Books::check(const Herd& herd) {
  if (unchecked_.empty()) return;
  for (const JobId id : std::exchange(unchecked_, {})) check_job(copy_.at(id), herd.jobs.at(id));
  check_leases(herd);
}

bool Books::holds(TaskKey task, LeaseId lease) const {
  if (!copy_.contains(task.job) || !entry(task.job).tasks.contains(task.begin)) return false;
  const std::vector<Result>& kept = entry(task.job).tasks.at(task.begin).results;
  return std::any_of(kept.begin(), kept.end(), [lease](const Result& one) { return one.lease == lease; });
}

}  // namespace primeherd::simulation
