#include "coordinator/rules/findings.hpp"

#include <stdexcept>

#include "coordinator/rules/checkpoints.hpp"

namespace primeherd {
namespace {

std::optional<Footing> footing_on_base(const Records& records, const Job& job) {
  const auto base = job.base ? Checkpoints(&records).usable_at(*job.base) : std::nullopt;
  if (!base) return std::nullopt;
  const bool is_claimed = base->standing == Checkpoint::Standing::claimed;
  if (base->x + 1 == job.range().begin) return Footing{base->pi, base, is_claimed};
  if (job.settled_end < job.range().end || base->pi < job.settled.primes) return std::nullopt;
  return Footing{base->pi - job.settled.primes, base, is_claimed};
}

}  // namespace

std::optional<Task> task_at(const Records& records, JobId job, u128 position) {
  const auto task = records.task_from(job, position);
  return task && task->interval.begin == position ? task : std::nullopt;
}

std::optional<RunningTotal> total_at(const Records& records, const Job& job, u128 position) {
  if (position > job.settled_end) return std::nullopt;
  if (position == job.settled_end) return job.settled;
  const auto task = task_at(records, job.id, position);
  return task ? std::optional(task->before) : std::nullopt;
}

std::optional<Footing> footing_of(const Records& records, const Job& job) {
  auto on_base = footing_on_base(records, job);
  if (!job.base && job.range().begin <= 2) return Footing{};
  const AuditTrail& trail = job.trail;
  if (!trail.solid || trail.pi < trail.primes) return on_base;
  const u128 audited = trail.pi - trail.primes;
  if (on_base && on_base->pi == audited) return Footing{audited, on_base->base};
  return Footing{audited};
}

void refuse_without_footing(const Question& question) {
  throw std::runtime_error("the checkpoint under " + to_string(question) +
                           " has been removed or found wrong; ask again, which reuses what was sieved");
}

Interval audited_span(const Job& job) {
  if (!job.trail.started) return {};
  return {std::min(job.trail.span.begin, job.settled_end), std::min(job.trail.span.end, job.settled_end)};
}

u128 unverified_width(const Records& records, const Job& job) {
  const Interval audited = audited_span(job);
  if (job.unreplicated == 0 || audited.empty()) return job.unreplicated;
  return job.unreplicated - (total_at(records, job, audited.end).value().unreplicated -
                             total_at(records, job, audited.begin).value().unreplicated);
}

std::optional<u128> answer_of(const Question& question, Interval range, const Tally& total,
                              std::optional<u128> pi_before) {
  if (implied_lambda(range, total) != total.lambda) {
    throw std::runtime_error("the classes of " + to_string(question) +
                             " do not add up to its Λ; the state is damaged");
  }
  switch (question.kind) {
    case Question::Kind::count: return primes_in(range, total);
    case Question::Kind::lambda: return total.lambda;
    case Question::Kind::table: return std::nullopt;
    case Question::Kind::pi: break;
  }
  if (!pi_before) return std::nullopt;
  return *pi_before + (question.last + 1 == range.end ? primes_in(range, total) : 0);
}

Result accepted_result(const Records& records, const Task& task) {
  for (Result& result : records.results(task.key())) {
    if (result.fate == Result::Fate::live && result.digest == task.digest) return std::move(result);
  }
  throw std::runtime_error("the result for " + to_string(task.interval) +
                           " is missing; the state is damaged");
}

}  // namespace primeherd
