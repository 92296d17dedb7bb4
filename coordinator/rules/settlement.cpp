#include "coordinator/rules/settlement.hpp"

#include "coordinator/rules/findings.hpp"
#include "coordinator/rules/jobs.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/verdict.hpp"

namespace primeherd {
namespace {

u128& width_resting_on(Job& job, Assurance assurance) {
  return assurance == Assurance::replicated ? job.replicated
         : assurance == Assurance::trusted  ? job.trusted
                                            : job.unreplicated;
}

OpenTask& open_in_memory(Herd& herd, LiveJob& job, const Task& task) {
  OpenTask& open = job.open[task.interval.begin] = {task};
  open.cost = herd.cost(job, task.interval);
  open.waiting_since = herd.now.steady;
  return open;
}

/// The task must begin at `settled_end`.
void pass_over(Job& job, Task& task) {
  task.before = job.settled;
  job.settled.primes += task.primes;
  job.settled.alphas += task.alphas;
  if (task.assurance == Assurance::unreplicated) job.settled.unreplicated += task.interval.width();
  job.settled_end = task.interval.end;
}

void settle(Herd& herd, LiveJob& job, OpenTask& task, const Verdict& verdict) {
  const Result& winner = *verdict.winner;
  if (task.digest && task.digest != winner.digest) {
    // Every comparison with a known π that spans this task was made with other counts.
    ++job.revision;
    job.trail = {.next = job.range().begin};
    if (job.plan.stage == AuditPlan::Stage::closed) job.plan.stage = AuditPlan::Stage::rounds;
  }
  task.assurance = verdict.assurance;
  task.digest = winner.digest;
  task.primes = primes_in(task.interval, winner.tally);
  task.alphas = primes_in_class(task.interval, winner.tally, 6, 1);
  job.total += winner.tally;
  width_resting_on(job, task.assurance) += task.interval.width();
  ++job.tasks_done;
  if (task.interval.begin == job.settled_end) pass_over(job, task);

  herd.records.put(task);
  end_all_leases(herd, task);
  dequeue(job, task);
  job.open.erase(u128{task.interval.begin});
}

}  // namespace

OpenTask& add_task(Herd& herd, LiveJob& job, Interval interval) {
  job.frontier = interval.end;
  herd.changed.insert(job.id);
  return open_in_memory(herd, job,
                        {job.id, interval, job.verify == Verify::full ? Demand::second : Demand::one_result});
}

OpenTask& load_task(Herd& herd, LiveJob& job, const Task& stored) {
  OpenTask& task = open_in_memory(herd, job, stored);
  for (Result& result : herd.records.results(stored.key())) {
    if (result.fate != Result::Fate::live) continue;
    std::string().swap(result.evidence.bytes);
    task.results.push_back(std::move(result));
    task.fraction = 1;
  }
  return task;
}

void attach_result(Herd& herd, OpenTask& task, Result result) {
  herd.records.add(result);
  std::string().swap(result.evidence.bytes);
  task.results.push_back(std::move(result));
  task.fraction = 1;
}

OpenTask& reopen_task(Herd& herd, LiveJob& job, const Task& settled) {
  OpenTask& task = load_task(herd, job, settled);
  job.total -= task.results.at(0).tally;
  width_resting_on(job, task.assurance) -= task.interval.width();
  --job.tasks_done;
  ++job.retries;
  if (task.interval.begin < job.settled_end) {
    job.settled_end = task.interval.begin;
    job.settled = task.before;
  }
  task.assurance = Assurance::open;
  reopen_job(herd, job, "Reopened, because some of its results are in doubt");
  return task;
}

std::vector<Result> evaluate(Herd& herd, LiveJob& job, OpenTask& task) {
  herd.changed.insert(job.id);
  const Verdict verdict = judge(task.demand, task.results);
  if (verdict.disputed && std::exchange(task.demand, Demand::referee) != Demand::referee) {
    herd.announce(job.id, "The results for " + to_string(task.interval) +
                              " disagree; the coordinator computes it itself");
  }
  if (verdict.winner == nullptr) {
    herd.records.put(task);
    // Not when a lease lapses, or a volunteer could keep a repeat from the house by handing it back.
    task.waiting_since = herd.now.steady;
    requeue(herd, job, task);
    if (verdict.hopeless) {
      fail_job(herd, job,
               "the coordinator gets another count for " + to_string(task.interval) + " every time");
    }
    return {};
  }

  std::vector<Result> wrong;
  for (Result& result : task.results) {
    if (result.digest == verdict.winner->digest) continue;
    result.fate = Result::Fate::wrong;
    herd.records.set_fate(result);
    wrong.push_back(result);
  }
  settle(herd, job, task, verdict);
  return wrong;
}

bool advance_settled_end(Herd& herd, LiveJob& job, std::size_t limit) {
  for (; job.settled_end < job.frontier && !job.open.contains(job.settled_end); --limit) {
    if (limit == 0) return true;
    Task task = task_at(herd.records, job.id, job.settled_end).value();
    pass_over(job, task);
    herd.records.put(task);
  }
  return false;
}

}  // namespace primeherd
