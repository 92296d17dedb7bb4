#include "coordinator/jobs/sieve/reuse.hpp"

#include <algorithm>

#include "coordinator/jobs/sieve/sieve_job.hpp"

namespace primeherd {
namespace {

bool may_give(const Job& donor, const SieveState& given, const SieveState& taker) {
  const bool escaped_checks = donor.verify == Verify::none && donor.lanes[0].unreplicated > 0;
  return !escaped_checks && given.doubted.empty() && *given.work.kind == *taker.work.kind;
}

}  // namespace

std::optional<Task> Reuse::next(JobControl& control, const Job& job, const SieveState& state) {
  const Lane& lane = job.lanes[0];
  // Its rows would cut through the tasks of others.
  if (state.question.kind == SieveQuestion::Kind::table) return std::nullopt;
  if (!donors_) {
    std::vector<JobSpan> found = control.records().jobs_touching(kSieveKind, {lane.frontier, lane.range.end});
    std::stable_sort(found.begin(), found.end(),
                     [](const JobSpan& a, const JobSpan& b) { return a.span.begin < b.span.begin; });
    donors_.emplace(found.begin(), found.end());
  }

  std::optional<Task> first;
  for (auto entry = donors_->begin(); entry != donors_->end();) {
    if (first && first->interval.begin <= std::max(entry->span.begin, lane.frontier)) break;
    std::optional<Task> task;
    if (entry->span.end > lane.frontier) {
      const Job& donor = control.job(entry->job);
      const bool has_ended = donor.state == Job::State::done || donor.state == Job::State::cancelled;
      if (has_ended && may_give(donor, SieveJob::state_of(control, donor.id), state))
        task = control.records().task_from({donor.id, 0, lane.frontier});
      if (task && task->interval.end > std::min(donor.lanes[0].settled_end, lane.range.end)) task.reset();
    }
    if (!task) {
      entry = donors_->erase(entry);
      continue;
    }
    if (!first || task->interval.begin < first->interval.begin) first = std::move(task);
    ++entry;
  }
  return first;
}

}  // namespace primeherd
