#include "coordinator/rules/reuse.hpp"

#include "coordinator/rules/consequences.hpp"
#include "coordinator/rules/settlement.hpp"

namespace primeherd {

void find_donors(const Herd& herd, LiveJob& job) {
  job.donors.clear();
  if (job.work.grid) return;  // a result with rows serves only the table that has those rows
  for (const auto& [id, other] : herd.jobs) {
    const bool has_ended = other.state == Job::State::done || other.state == Job::State::cancelled;
    const bool escaped_checks = other.verify == Verify::none && other.unreplicated > 0;
    if (id != job.id && has_ended && !escaped_checks && !other.work.grid &&
        other.work.engine == job.work.engine &&
        job.range().overlaps({other.range().begin, other.settled_end})) {
      job.donors.push_back(id);
    }
  }
}

std::optional<Task> next_reusable(const Herd& herd, const LiveJob& job) {
  std::optional<Task> first;
  for (const JobId id : job.donors) {
    const u128 end = std::min(herd.jobs.at(id).settled_end, job.range().end);
    if (end <= job.frontier) continue;
    const auto task = herd.records.task_from(id, job.frontier);
    if (task && task->interval.end <= end && (!first || task->interval.begin < first->interval.begin))
      first = task;
  }
  return first;
}

bool reuse_tasks(Herd& herd, LiveJob& job, std::size_t limit) {
  for (std::size_t copied = 0; copied < limit; ++copied) {
    const auto source = next_reusable(herd, job);
    if (!source || source->interval.begin != job.frontier) {
      if (copied > 0) herd.nudge_idle(herd.idle.size());
      return false;
    }
    OpenTask& task = add_task(herd, job, source->interval);
    task.demand = std::max(task.demand, source->demand);
    for (Result& result : herd.records.results(source->key())) {
      if (result.fate != Result::Fate::live) continue;
      result.task = task.key();
      attach_result(herd, task, std::move(result));
    }
    job.reused += source->interval.width();
    convict(herd, evaluate(herd, job, task));
  }
  return true;
}

}  // namespace primeherd
