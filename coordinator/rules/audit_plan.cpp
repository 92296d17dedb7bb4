#include <algorithm>

#include "coordinator/rules/audit.hpp"

namespace primeherd {
namespace {

using Stage = AuditPlan::Stage;

Seconds spare_budget(const Herd& herd, const Job& job) {
  const Policy& policy = herd.policy;
  return std::max(policy.audit_share * herd.cost(job, job.range()), policy.least_audit_budget) -
         job.plan.spent;
}

void buy(Herd& herd, LiveJob& job, std::optional<u128> position) {
  if (!position || known_at(herd, job, *position)) return;
  job.plan.spent += herd.policy.probe_cost(*position);
  request_probe(herd, job, *position);
}

/// The ends do not depend on any result, so they are computed while the workers sieve.
void open(Herd& herd, LiveJob& job) {
  const std::array ends{job.range().begin, job.range().end};
  Seconds cost{0};
  for (const u128 end : ends) cost += known_at(herd, job, end) ? Seconds{0} : herd.policy.probe_cost(end);
  job.plan.stage = cost <= spare_budget(herd, job) ? Stage::rounds : Stage::too_dear;
  if (job.plan.stage == Stage::too_dear) return;
  for (const u128 end : ends) buy(herd, job, end);
}

/// An end that was a checkpoint when the job began may have lost it since.
void replace_lost_ends(Herd& herd, LiveJob& job) {
  const Interval range = job.range();
  for (const auto& [end, reached] :
       {std::pair{range.begin, job.trail.span.begin}, std::pair{range.end, job.trail.span.end}}) {
    const bool is_audited = job.trail.started && reached == end;
    const Seconds cost = herd.policy.probe_cost(end);
    if (is_audited || cost > spare_budget(herd, job)) continue;
    job.plan.spent += cost;
    request_probe(herd, job, end);  // even if a checkpoint is back there: the trail has passed without it
  }
}

/// A round probes the end of what is settled, and a random point of what was settled since the last.
void start_round_if_due(Herd& herd, LiveJob& job) {
  const Policy& policy = herd.policy;
  const Interval fresh{job.plan.round_end, job.settled_end};
  const Seconds work = herd.cost(job, fresh);
  if (fresh.empty() || work < policy.shortest_round) return;
  const Seconds cost = 2 * policy.probe_cost(fresh.end);
  // Rounds take half of the budget at most.
  const Seconds spacing =
      std::max(std::min(herd.cost(job, job.range()) / policy.audit_rounds, policy.longest_round),
               2 * cost / policy.audit_share);
  if (work < spacing || cost > spare_budget(herd, job)) return;
  buy(herd, job, bound_inside(herd, job, fresh, herd.draw()));
  buy(herd, job, fresh.end);
  job.plan.round_end = fresh.end;
}

/// Errors that cancel escape the ends. These points are drawn when nobody can change a result any more.
void close(Herd& herd, LiveJob& job) {
  const Policy& policy = herd.policy;
  job.plan.stage = Stage::closed;
  const Seconds cost = policy.probe_cost(job.range().end);
  const double wanted = job.unreplicated > 0 ? policy.closing_points : 1;
  const double affordable =
      std::min(spare_budget(herd, job) / cost, std::max(policy.closing_time / cost, 1.0));
  const int count = static_cast<int>(std::min(wanted, affordable));
  // One in each of equal parts: that leaves shorter gaps than independent draws would.
  for (int i = 0; i < count; ++i)
    buy(herd, job, bound_inside(herd, job, job.range(), (i + herd.draw()) / count));
}

}  // namespace

void plan_probes(Herd& herd, LiveJob& job) {
  if (job.plan.stage == Stage::unopened) open(herd, job);
  if (job.plan.stage == Stage::too_dear || !job.wanted_probes.empty()) return;
  if (job.settled_end == job.range().end) {
    replace_lost_ends(herd, job);
    if (job.plan.stage == Stage::rounds) close(herd, job);
  } else if (job.plan.stage == Stage::rounds) {
    start_round_if_due(herd, job);
  }
}

void request_probe(Herd& herd, LiveJob& job, u128 position) {
  if (std::find(job.wanted_probes.begin(), job.wanted_probes.end(), position) != job.wanted_probes.end())
    return;
  job.wanted_probes.push_back(position);
  herd.records.put(Probe{job.id, position});
}

std::optional<u128> bound_inside(const Herd& herd, const Job& job, Interval span, double part) {
  // If the point falls in the last task, back towards the beginning until it does not.
  for (auto offset = static_cast<u128>(static_cast<double>(span.width()) * part);; offset /= 2) {
    const auto task = herd.records.task_from(job.id, span.begin + std::max<u128>(offset, 1));
    if (task && task->interval.begin < span.end) return task->interval.begin;
    if (offset <= 1) return std::nullopt;
  }
}

}  // namespace primeherd
