// What the audit does when the counts and the known values disagree, or when its own results are in doubt.

#include <fmt/format.h>

#include <algorithm>

#include "common/system/text.hpp"
#include "coordinator/jobs/sieve/audit.hpp"

namespace primeherd {
namespace {

/// A count this cheap is always worth having before anyone's work is doubted.
constexpr Seconds kTriflingCount{1};

bool is_worth_counting(Seconds counting, Seconds sieving_again) {
  return counting < std::max(sieving_again / 2, kTriflingCount);
}

/// How far a value can be relied on when the work between it and another is beyond doubt.
enum class Credit { bare_claim, claim_that_agreed, confirmed_claim, claim_after_solid_value, no_claim };

Credit credit_of(const std::optional<Checkpoint>& claim) {
  if (!claim) return Credit::no_claim;
  return claim->standing == Checkpoint::Standing::confirmed ? Credit::confirmed_claim : Credit::bare_claim;
}

}  // namespace

// False if all the span's tasks meet the demand already.
bool Audit::recompute(Interval span, Demand demand, const char* why) {
  const std::size_t tasks = control_.recheck(job_.id, 0, span, demand);
  if (tasks > 0) {
    control_.announce(job_.id,
                      fmt::format("{}; computing {} again", fmt::format(fmt::runtime(why), to_string(span)),
                                  counted(tasks, "task")));
  }
  return tasks > 0;
}

bool Audit::recheck_source(const KnownValue& value, const std::string& why) {
  if (value.checkpoint) return services_.provenance(control_).recheck_sources(*value.checkpoint, why);
  return counts_.doubt(value.position, why);
}

// A local worker has confirmed every task between the two, so one of the values is wrong.
void Audit::blame_values(const KnownValue& left, const KnownValue& right) {
  const std::string span = to_string(Interval{left.position, right.position});
  const std::string why = "the count of " + span + ", computed twice, contradicts it";
  const AuditTrail trail = state_.trail;
  state_.restart_audit();

  // First in line is whatever volunteers could have shaped.
  bool has_doubted = false;
  for (const KnownValue* value : {&left, &right}) {
    if (!value->is_independent()) has_doubted |= recheck_source(*value, why);
  }
  if (has_doubted) return;

  Provenance provenance = services_.provenance(control_);
  auto left_claim = left.checkpoint ? provenance.claim_behind(*left.checkpoint) : std::nullopt;
  auto right_claim = right.checkpoint ? provenance.claim_behind(*right.checkpoint) : std::nullopt;
  // An error in a claim that is behind both would cancel.
  if (left_claim && right_claim && left_claim->x == right_claim->x) {
    left_claim.reset();
    right_claim.reset();
  }
  if (!left_claim && !right_claim) {
    for (const KnownValue* value : {&left, &right}) has_doubted |= recheck_source(*value, why);
    if (!has_doubted) control_.fail(job_.id, "the sieve and the known values of π disagree on " + span);
    return;
  }

  // What the trail has passed speaks for the left one, but only through counts that may be wrong themselves.
  Credit left_credit = credit_of(left_claim);
  if (!trail.compared->empty()) left_credit = std::max(left_credit, Credit::claim_that_agreed);
  if (trail.solid) left_credit = std::max(left_credit, Credit::claim_after_solid_value);
  const Credit right_credit = credit_of(right_claim);
  // Where nothing tells them apart, neither can be relied on.
  if (left_credit <= right_credit) provenance.dispute(*left_claim, job_.id, why);
  if (right_credit <= left_credit) provenance.dispute(*right_claim, job_.id, why);
}

// Takes the next step towards the cause: the values first, then bisection, then the work itself.
JobKind::Step Audit::investigate(const KnownValue& right) {
  const std::deque<u128>& wanted = state_.plan.wanted;
  if (!wanted.empty() && wanted.front() <= right.position) return Step::waiting;
  const auto left = known_at(state_.trail.compared->end);
  if (!left || left->pi != state_.trail.pi) {  // it was removed or replaced meanwhile
    state_.restart_audit();
    return Step::busy;
  }

  const Interval span{left->position, right.position};
  const auto middle = bound_inside(span, 0.5);
  if (is_worth_counting(point_cost(span.end), cost_of(span))) {
    std::optional<u128> position = middle;  // both ends are right, so halve the span
    if (!right.is_solid()) {
      position = span.end;  // the value that disagrees may be the wrong one
    } else if (!left->is_solid() && !state_.trail.solid) {
      position = span.begin;  // so may all that the trail has passed
    }
    if (position) {
      request_point(*position);
      return Step::waiting;
    }
  }
  // Many tasks go to the volunteers first, since the referee is only one machine.
  constexpr const char* kWhy = "The audit of {} fails";
  const bool has_reopened =
      (middle && recompute(span, Demand::other_machine, kWhy)) || recompute(span, Demand::referee, kWhy);
  if (!has_reopened) blame_values(*left, right);
  return Step::busy;
}

bool Audit::clear_doubt() {
  const Interval doubted = state_.doubted;
  if (doubted.empty()) return true;
  const auto audited = state_.trail.audited;
  std::vector<u128> missing;
  if (!audited || audited->begin > doubted.begin) missing.push_back(doubted.begin);
  if (!audited || audited->end < doubted.end) missing.push_back(doubted.end);
  if (!missing.empty()) {
    if (is_worth_counting(missing.size() * point_cost(doubted.end), cost_of(doubted))) {
      for (const u128 position : missing) request_point(position);
      return false;
    }
    if (recompute(doubted, Demand::referee, "The results for {} are in doubt")) return false;
  }
  state_.doubted = {};
  return true;
}

}  // namespace primeherd
