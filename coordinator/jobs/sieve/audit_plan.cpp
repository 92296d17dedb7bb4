// Where the audit has values of π computed, and how it gets them.

#include <algorithm>

#include "coordinator/jobs/sieve/audit.hpp"

namespace primeherd {
namespace {

using Stage = AuditPlan::Stage;

/// The messages and commits of the shortest subjob.
constexpr Seconds kSubjobOverhead{0.004};

}  // namespace

Seconds Audit::point_cost(u128 position) const { return counts_.cost(position, kSubjobOverhead); }

Seconds Audit::spare_budget() const { return counts_.budget(state_.work) - state_.plan.spent; }

bool Audit::has_independent_value(u128 position) const {
  const auto value = known_at(position);
  return value && value->is_independent();
}

// A bound between two tasks strictly inside the span, at or after that part of its width if there is one.
std::optional<u128> Audit::bound_inside(Interval span, double part) const {
  // If the point falls in the last task, back towards the beginning until it does not.
  for (auto offset = static_cast<u128>(static_cast<double>(span.width()) * part);; offset /= 2) {
    const auto task = findings_.task_from(span.begin + std::max<u128>(offset, 1));
    if (task && task->interval.begin < span.end) return task->interval.begin;
    if (offset <= 1) return std::nullopt;
  }
}

void Audit::request_point(u128 position) {
  std::deque<u128>& wanted = state_.plan.wanted;
  if (std::find(wanted.begin(), wanted.end(), position) == wanted.end()) wanted.push_back(position);
}

void Audit::buy_point(std::optional<u128> position) {
  if (!position || has_independent_value(*position)) return;
  state_.plan.spent += point_cost(*position);
  request_point(*position);
}

// The ends do not depend on any result, so they are computed while the workers sieve.
void Audit::open_plan() {
  const std::array ends{state_.range().begin, state_.range().end};
  Seconds cost{0};
  for (const u128 end : ends) cost += has_independent_value(end) ? Seconds{0} : point_cost(end);
  state_.plan.stage = cost <= spare_budget() ? Stage::rounds : Stage::too_expensive;
  if (state_.plan.stage == Stage::too_expensive) return;
  for (const u128 end : ends) buy_point(end);
}

// An end that was a checkpoint when the job began may have lost it since.
void Audit::replace_lost_ends() {
  const auto audited = state_.trail.audited;
  for (const u128 end : {state_.range().begin, state_.range().end}) {
    if (audited && (audited->begin == end || audited->end == end)) continue;
    const Seconds cost = point_cost(end);
    if (cost > spare_budget()) continue;
    state_.plan.spent += cost;
    request_point(end);  // even if a checkpoint is back there: the trail has passed without it
  }
}

// A round counts at the end of what is settled, and at a random point of what was settled since the last.
void Audit::start_round_if_due() {
  const AuditPolicy& policy = services_.audit;
  const Interval fresh{state_.plan.round_end, findings_.lane().settled_end};
  if (fresh.empty()) return;
  const Seconds work = cost_of(fresh);
  const Seconds usual_spacing = std::min(cost_of(state_.range()) / policy.rounds, policy.longest_round);
  if (work < std::max(policy.shortest_round, usual_spacing)) return;
  // Rounds take half of the budget at most.
  const Seconds cost = 2 * point_cost(fresh.end);
  if (work < 2 * cost / policy.share || cost > spare_budget()) return;
  buy_point(bound_inside(fresh, control_.draw()));
  buy_point(fresh.end);
  state_.plan.round_end = fresh.end;
}

// Errors that cancel escape the ends. These points are drawn when nobody can change a result any more.
void Audit::close_plan() {
  const AuditPolicy& policy = services_.audit;
  state_.plan.stage = Stage::closed;
  const Seconds cost = point_cost(state_.range().end);
  const double wanted = findings_.lane().unreplicated > 0 ? policy.closing_points : 1;
  const double affordable = std::min(spare_budget() / cost, std::max(policy.closing_time / cost, 1.0));
  const int count = static_cast<int>(std::min(wanted, affordable));
  // One in each of equal parts: that leaves shorter gaps than independent draws would.
  for (int i = 0; i < count; ++i) buy_point(bound_inside(state_.range(), (i + control_.draw()) / count));
}

void Audit::plan_points() {
  AuditPlan& plan = state_.plan;
  if (plan.stage == Stage::unopened) open_plan();
  if (plan.stage == Stage::too_expensive || !plan.wanted.empty()) return;
  if (findings_.lane().is_settled()) {
    replace_lost_ends();
    if (plan.stage == Stage::rounds) close_plan();
  } else if (plan.stage == Stage::rounds) {
    start_round_if_due();
  }
}

void Audit::tend_subjobs() {
  for (std::deque<u128>& wanted = state_.plan.wanted; !wanted.empty(); wanted.pop_front()) {
    const u128 position = wanted.front();
    const std::optional<u128> counted = counts_.primes_below(position);
    if (!counted) return;

    const u128 pi = *counted;
    if (const auto known = services_.checkpoints().usable_at(std::max<u128>(position, 1) - 1)) {
      Provenance provenance = services_.provenance(control_);
      if (known->pi == pi) {
        provenance.confirm(*known);
      } else if (!provenance.overrule(*known, job_.id, pi)) {
        const std::string why = "a combinatorial count contradicts " + to_string(*known);
        if (!counts_.doubt(position, why)) control_.fail(job_.id, why);
        return;
      }
    }
    note_point(position, pi);
  }
}

}  // namespace primeherd
