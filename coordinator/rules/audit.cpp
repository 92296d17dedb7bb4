#include "coordinator/rules/audit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/system/text.hpp"
#include "coordinator/rules/consequences.hpp"
#include "coordinator/rules/findings.hpp"
#include "coordinator/rules/jobs.hpp"
#include "coordinator/rules/provenance.hpp"
#include "coordinator/rules/rules.hpp"
#include "coordinator/rules/settlement.hpp"

namespace primeherd {
namespace {

/// A probe this cheap is always worth having before anyone's work is doubted.
constexpr Seconds kTriflingProbe{1};

bool agrees(const AuditTrail& trail, u128 pi, u128 primes) { return pi + trail.primes == trail.pi + primes; }

void restart(Job& job) { job.trail = {.next = job.range().begin}; }

/// The first position at or after `trail.next` that may have a known value.
std::optional<u128> next_candidate(const Herd& herd, const Job& job) {
  const u128 from = job.trail.next;
  if (from == job.range().begin) return from;
  std::optional<u128> position;
  if (const auto probe = herd.records.probe_from(job.id, from)) position = probe->position;
  if (const auto checkpoint = herd.checkpoints().at_or_above(from - 1)) {
    position = std::min(position.value_or(checkpoint->x + 1), checkpoint->x + 1);
  }
  return position;
}

/// What was derived from the very results that a job reuses proves nothing about them.
bool stems_from_donor(const Herd& herd, const LiveJob& job, std::optional<Checkpoint> checkpoint) {
  if (job.donors.empty()) return false;
  for (std::set<u128> seen; checkpoint && seen.insert(checkpoint->x).second;) {
    if (std::find(job.donors.begin(), job.donors.end(), checkpoint->job) != job.donors.end()) return true;
    checkpoint = checkpoint->base ? herd.checkpoints().find(*checkpoint->base) : std::nullopt;
  }
  return false;
}

u128 next_bound(const Herd& herd, const Job& job, u128 position) {
  const auto task = herd.records.task_from(job.id, position);
  return std::min(task ? task->interval.begin : job.settled_end, job.settled_end);
}

/// Now that the trail rests on a solid value, so does every claim that it has passed.
void confirm_claims_passed(Herd& herd, const Job& job) {
  for (u128 position = job.trail.span.begin; position < job.trail.span.end;) {
    const auto checkpoint = herd.checkpoints().at_or_above(std::max<u128>(position, 1) - 1);
    if (!checkpoint || checkpoint->x + 1 >= job.trail.span.end) return;
    const auto total = total_at(herd.records, job, checkpoint->x + 1);
    if (total && agrees(job.trail, checkpoint->pi, total->primes)) confirm_checkpoint(herd, *checkpoint);
    position = next_bound(herd, job, checkpoint->x + 2);
  }
}

void extend(Herd& herd, Job& job, const KnownValue& value, u128 primes) {
  AuditTrail& trail = job.trail;
  if (!std::exchange(trail.started, true)) trail.span.begin = value.position;
  trail.span.end = value.position;
  trail.pi = value.pi;
  trail.primes = primes;
  if (value.is_probe) ++trail.points;
  if (value.checkpoint) ++trail.checkpoints;
  if (value.solid && !std::exchange(trail.solid, true)) confirm_claims_passed(herd, job);
  if (value.checkpoint && trail.solid) confirm_checkpoint(herd, *value.checkpoint);
}

/// Has the span's tasks computed again, until each meets the demand. False if all do already.
bool recompute(Herd& herd, LiveJob& job, Interval span, Demand demand) {
  std::vector<Task> suspects;
  for (u128 position = span.begin; position < span.end;) {
    const Task task = task_at(herd.records, job.id, position).value();
    if (task.demand < demand && suspects.size() < herd.policy.backlog) suspects.push_back(task);
    position = task.interval.end;
  }
  if (suspects.empty()) return false;
  herd.announce(job.id, fmt::format("The audit of {} fails; computing {} again", to_string(span),
                                    counted(suspects.size(), "task")));
  std::vector<Result> wrong;
  for (const Task& suspect : suspects) {
    OpenTask& task = reopen_task(herd, job, suspect);
    task.demand = demand;
    for (Result& result : evaluate(herd, job, task)) wrong.push_back(std::move(result));
  }
  convict(herd, std::move(wrong));
  return true;
}

/// The house has borne out every task between the two, so one of the values is wrong.
void blame_values(Herd& herd, LiveJob& job, const KnownValue& left, const KnownValue& right) {
  const std::string why = "the count of " + to_string(Interval{left.position, right.position}) +
                          ", computed twice, contradicts it";
  const auto weight = [](const KnownValue& value, bool is_corroborated) {
    if (value.solid) return 4;
    if (value.checkpoint->standing == Checkpoint::Standing::confirmed) return 2;
    return is_corroborated ? 1 : 0;
  };
  // A solid value further left speaks for `left`, but only through counts that may be wrong themselves.
  const int left_weight = std::max(weight(left, !job.trail.span.empty()), job.trail.solid ? 3 : 0);
  const int right_weight = weight(right, false);
  if (left.solid && right.solid) {
    return fail_job(herd, job,
                    "the sieve and the known values of π disagree on " +
                        to_string(Interval{left.position, right.position}));
  }
  // Where nothing tells them apart, neither can be relied on.
  if (left_weight <= right_weight) dispute_checkpoint(herd, *left.checkpoint, job.id, why);
  if (right_weight <= left_weight) dispute_checkpoint(herd, *right.checkpoint, job.id, why);
  restart(job);
}

/// Takes the next step towards the cause: the values first, then bisection, then the work itself.
AuditState investigate(Herd& herd, LiveJob& job, const KnownValue& right) {
  if (!job.wanted_probes.empty() && job.wanted_probes.front() <= right.position) return AuditState::waiting;
  const auto left = known_at(herd, job, job.trail.span.end);
  if (!left || left->pi != job.trail.pi) {  // it was removed or replaced meanwhile
    restart(job);
    return AuditState::busy;
  }
  const Interval span{left->position, right.position};
  const Seconds probe_cost = herd.policy.probe_cost(span.end);
  const auto middle = bound_inside(herd, job, span, 0.5);
  if (probe_cost < std::max(herd.cost(job, span) / 2, kTriflingProbe)) {
    const auto position = !right.solid ? span.end : !job.trail.solid ? span.begin : middle;
    if (position) {
      request_probe(herd, job, *position);
      return AuditState::waiting;
    }
  }
  // Many tasks go to the volunteers first, since the house is only one machine.
  const bool reopened =
      (middle && recompute(herd, job, span, Demand::second)) || recompute(herd, job, span, Demand::referee);
  if (!reopened) blame_values(herd, job, *left, right);
  return AuditState::busy;
}

}  // namespace

std::optional<KnownValue> known_at(const Herd& herd, const LiveJob& job, u128 position) {
  if (position <= 2) return KnownValue{position, 0, true};
  if (const auto probe = herd.records.probe_from(job.id, position); probe && probe->position == position) {
    return KnownValue{position, *probe->pi, true, true};
  }
  const auto checkpoint = herd.checkpoints().usable_at(position - 1);
  if (!checkpoint || stems_from_donor(herd, job, checkpoint)) return std::nullopt;
  return KnownValue{position, checkpoint->pi, checkpoint->is_solid(), false, checkpoint};
}

AuditState audit(Herd& herd, LiveJob& job, std::size_t limit) {
  if (job.verify == Verify::none || job.range().empty()) return AuditState::satisfied;
  AuditTrail& trail = job.trail;
  for (; trail.next <= job.settled_end; --limit) {
    if (limit == 0) return AuditState::busy;
    const auto position = next_candidate(herd, job);
    if (!position || *position > job.settled_end) {
      trail.next = job.settled_end + 1;
      break;
    }
    const auto total = total_at(herd.records, job, *position);
    if (!total) {  // inside a task
      trail.next = next_bound(herd, job, *position);
      continue;
    }
    if (const auto value = known_at(herd, job, *position)) {
      if (trail.started && !agrees(trail, value->pi, total->primes)) {
        trail.next = trail.span.end + 1;  // so that the probes to come are met in their order
        return investigate(herd, job, *value);
      }
      extend(herd, job, *value, total->primes);
    }
    trail.next = *position + 1;
  }
  plan_probes(herd, job);
  return job.wanted_probes.empty() ? AuditState::satisfied : AuditState::waiting;
}

void probe_finished(Herd& herd, JobId id, u128 position, u128 pi) {
  LiveJob& job = find_job(herd, id);
  if (std::erase(job.wanted_probes, position) == 0) return;
  herd.records.put(Probe{id, position, pi});
  herd.changed.insert(id);
  if (const auto claim = herd.checkpoints().usable_at(position - 1)) {
    if (claim->pi == pi) {
      confirm_checkpoint(herd, *claim);
    } else if (claim->origin == Checkpoint::Origin::built_in) {
      return fail_job(herd, job, "libprimecount contradicts " + to_string(*claim));
    } else {
      overrule_checkpoint(herd, *claim, id, pi);
    }
  }

  AuditTrail& trail = job.trail;
  if (trail.started && position > trail.span.end) {
    trail.next = std::min(trail.next, position);
    return;
  }
  // The trail has passed this position. If all is well there is no need to walk it again.
  const auto total = total_at(herd.records, job, position);
  if (trail.solid && position >= trail.span.begin && total && agrees(trail, pi, total->primes)) {
    ++trail.points;
  } else {
    restart(job);
  }
}

}  // namespace primeherd
