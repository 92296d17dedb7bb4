#include "coordinator/jobs/sieve/audit.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// Known values to compare in one step.
constexpr std::size_t kAuditSlice = 256;

}  // namespace

std::optional<Audit::KnownValue> Audit::known_at(u128 position) const {
  if (position <= 2) return KnownValue{position, 0};
  if (const auto point = services_.records.point_from(job_.id, position);
      point && point->position == position)
    return KnownValue{position, point->pi, true};
  const auto checkpoint = services_.checkpoints().usable_at(position - 1);
  return checkpoint ? std::optional(KnownValue{position, checkpoint->pi, false, checkpoint}) : std::nullopt;
}

// The first position at or after `trail.next` that may have a known value.
std::optional<u128> Audit::next_candidate() const {
  const u128 from = state_.trail.next;
  if (from == state_.range().begin) return from;
  std::optional<u128> position;
  if (const auto point = services_.records.point_from(job_.id, from)) position = point->position;
  if (const auto checkpoint = services_.checkpoints().at_or_above(from - 1))
    position = std::min(position.value_or(checkpoint->x + 1), checkpoint->x + 1);
  return position;
}

u128 Audit::next_bound(u128 position) const {
  const u128 settled_end = findings_.lane().settled_end;
  const auto task = findings_.task_from(position);
  return std::min(task ? task->interval.begin : settled_end, settled_end);
}

// Whether π at some position, and the job's running count there, fit the trail.
bool Audit::agrees(u128 pi, u128 primes) const {
  return pi + state_.trail.primes == state_.trail.pi + primes;
}

// Now that the trail rests on a solid value, so does every claim that it has passed.
void Audit::confirm_claims_passed() {
  const Interval passed = state_.trail.compared.value();
  for (u128 position = passed.begin; position < passed.end;) {
    const auto checkpoint = services_.checkpoints().at_or_above(std::max<u128>(position, 1) - 1);
    if (!checkpoint || checkpoint->x + 1 >= passed.end) return;
    const auto total = findings_.total_at(checkpoint->x + 1);
    if (checkpoint->is_claim() && total && agrees(checkpoint->pi, total->primes))
      services_.provenance(control_).confirm(*checkpoint);
    position = next_bound(checkpoint->x + 2);
  }
}

void Audit::extend(const KnownValue& value, u128 primes) {
  AuditTrail& trail = state_.trail;
  const auto stretch = [&value](std::optional<Interval>& span) {
    span = Interval{span ? span->begin : value.position, value.position};
  };
  stretch(trail.compared);
  trail.pi = value.pi;
  trail.primes = primes;
  if (!value.is_independent()) return;

  stretch(trail.audited);
  if (value.is_point) ++trail.points;
  if (value.checkpoint) ++trail.checkpoints;
  if (value.is_solid() && !trail.solid) {
    trail.solid = true;
    confirm_claims_passed();
  }
  if (value.checkpoint && trail.solid) services_.provenance(control_).confirm(*value.checkpoint);
}

JobKind::Step Audit::walk() {
  AuditTrail& trail = state_.trail;
  const u128 settled_end = findings_.lane().settled_end;
  for (std::size_t steps = 0; trail.next <= settled_end; ++steps) {
    if (steps == kAuditSlice) return Step::busy;
    const auto position = next_candidate();
    if (!position || *position > settled_end) {
      trail.next = settled_end + 1;
      break;
    }
    const auto total = findings_.total_at(*position);
    if (!total) {  // inside a task
      trail.next = next_bound(*position);
      continue;
    }
    if (const auto value = known_at(*position)) {
      if (trail.compared && !agrees(value->pi, total->primes)) {
        trail.next = trail.compared->end + 1;  // so that the points to come are met in their order
        return investigate(*value);
      }
      extend(*value, total->primes);
    }
    trail.next = *position + 1;
  }
  return Step::finished;
}

void Audit::note_point(u128 position, u128 pi) {
  services_.records.put(AuditPoint{job_.id, position, pi});
  AuditTrail& trail = state_.trail;
  if (trail.compared && position > trail.compared->end) {
    trail.next = std::min(trail.next, position);
    return;
  }
  // The trail has passed this position. If all is well there is no need to walk it again.
  const auto total = findings_.total_at(position);
  const bool is_within_audit =
      trail.solid && trail.audited->begin <= position && position <= trail.audited->end;
  if (is_within_audit && total && agrees(pi, total->primes)) {
    ++trail.points;
  } else {
    state_.restart_audit();
  }
}

void Audit::withdraw_point(u128 position) {
  services_.records.remove_point(job_.id, position);
  request_point(position);
  state_.restart_audit();
  services_.provenance(control_).doubt_audits_against(position - 1);
}

JobKind::Step Audit::advance() {
  const bool is_audited = job_.verify != Verify::none || state_.was_doubted || !state_.doubted.empty();
  if (!is_audited || state_.range().empty()) return Step::finished;
  // The results of a liar who is already known would only send the audit after the wrong cause.
  if (control_.is_redoing()) return Step::waiting;
  tend_subjobs();
  if (job_.state != Job::State::running) return Step::waiting;

  const std::size_t wanted_before = state_.plan.wanted.size();
  Step step = walk();
  if (step == Step::finished) {
    if (job_.verify != Verify::none) plan_points();
    if (!state_.plan.wanted.empty()) {
      step = Step::waiting;
    } else if (findings_.lane().is_settled() && !clear_doubt()) {
      step = Step::busy;
    }
  }
  return state_.plan.wanted.size() > wanted_before ? Step::busy : step;
}

}  // namespace primeherd
