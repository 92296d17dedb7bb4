#include "coordinator/ledger/evidence.hpp"

#include <fmt/core.h>

#include "common/protocol/codec.hpp"
#include "common/tasks/plausibility.hpp"
#include "coordinator/rules/checkpoints.hpp"

namespace primeherd {
namespace {

const Checkpoints kBuiltIn(nullptr);

[[noreturn]] void refuse_result(Interval interval, const std::string& cause) {
  throw BadLedger("the result for " + to_string(interval) + " " + cause);
}

[[noreturn]] void refuse_gap(Interval gap) { throw BadLedger("no result covers " + to_string(gap)); }

void check_sum(const char* what, u128 stated, u128 found) {
  if (stated == found) return;
  throw BadLedger(fmt::format("the sum is wrong: for {} the header gives {}, and the results {}", what,
                              to_string(stated), to_string(found)));
}

}  // namespace

Evidence::Evidence(Statement statement, OnTask on_task)
    : statement_(std::move(statement)),
      on_task_(std::move(on_task)),
      position_(statement_.work.interval.begin),
      pi_before_(statement_.pi_before) {
  check_base();
  compare_with_built_in();
}

void Evidence::check_base() const {
  if (!statement_.base) return;
  const Checkpoint& base = *statement_.base;
  const auto known = kBuiltIn.find(base.x);
  if (known ? known->pi != base.pi : base.origin == Checkpoint::Origin::built_in) {
    throw BadLedger("the base checkpoint " + to_string(base) +
                    (known ? " contradicts " + to_string(*known) : " is not built in"));
  }
  const bool is_below = base.x + 1 == statement_.work.interval.begin;
  if (base.pi != statement_.pi_before.value() + (is_below ? 0 : statement_.primes)) {
    throw BadLedger("the header's counts contradict its base checkpoint " + to_string(base));
  }
}

void Evidence::compare_with_built_in() {
  // No prime lies below 2.
  const auto known = kBuiltIn.find(position_ <= 2 ? 0 : position_ - 1);
  if (!known) return;
  const i128 implied = static_cast<i128>(known->pi) - static_cast<i128>(primes_);
  if (pi_before_.value_or(implied) != implied) throw BadLedger("the counts contradict " + to_string(*known));
  pi_before_ = implied;
  findings_.is_anchored = true;
}

void Evidence::add_machine(MachineId id, const Signer& signer) {
  if (!machines_.emplace(id, signer).second) throw BadLedger("a machine is listed twice");
}

void Evidence::add_result(MachineId machine, const SignedClaim& signed_claim) {
  const auto signer = machines_.find(machine);
  if (signer == machines_.end()) throw BadLedger("a result is from a machine that is not listed");
  if (!is_signed_by(signer->second.key, signed_claim.bytes, signed_claim.signature))
    throw BadLedger("a result's signature is wrong");
  Claim claim = decode_claim(signed_claim.bytes);
  const Work& work = claim.assignment.work;
  if (claim.coordinator != statement_.transport_key)
    refuse_result(work.interval, "names another coordinator");
  if (work != Work{work.interval, statement_.work.grid, statement_.work.engine})
    refuse_result(work.interval, "answers another kind of question");
  ++findings_.results;
  if (task_ && task_->interval == work.interval) return add_repeat(claim, signer->second);
  begin_task(std::move(claim), signer->second);
}

void Evidence::begin_task(Claim claim, const Signer& signer) {
  end_task();
  const Work& work = claim.assignment.work;
  const Interval range = statement_.work.interval;
  if (work.interval.begin < range.begin || work.interval.end > range.end)
    refuse_result(work.interval, "lies outside the range");
  if (work.interval.begin < position_) refuse_result(work.interval, "overlaps an earlier one");
  if (work.interval.begin > position_) refuse_gap({position_, work.interval.begin});
  if (const auto flaw = why_impossible(work, claim.counts))
    refuse_result(work.interval, "is impossible: " + *flaw);

  position_ = work.interval.end;
  primes_ += primes_in(work.interval, claim.counts.tally);
  findings_.total += claim.counts.tally;
  ++findings_.tasks;
  compare_with_built_in();
  if (on_task_) on_task_(statement_, work, claim.counts);
  task_ = CurrentTask{work.interval,
                      std::move(claim.counts),
                      signer.volunteer,
                      signer.trusted ? Assurance::trusted : Assurance::unreplicated,
                      {claim.assignment.lease}};
}

void Evidence::add_repeat(const Claim& claim, const Signer& signer) {
  CurrentTask& task = task_.value();
  if (claim.counts != task.counts) refuse_result(task.interval, "disagrees with its repeat");
  if (!task.leases.insert(claim.assignment.lease).second) refuse_result(task.interval, "is listed twice");
  // As in the rules: machines under one invite never vouch for each other, but the coordinator's own may.
  if (signer.volunteer != task.first_author || signer.volunteer == kHouse)
    task.assurance = Assurance::replicated;
}

void Evidence::end_task() {
  if (!task_) return;
  const Interval interval = task_->interval;
  if (task_->assurance == Assurance::replicated) {
    findings_.replicated += interval.width();
  } else if (task_->assurance == Assurance::trusted) {
    findings_.trusted += interval.width();
  } else {
    findings_.unreplicated += interval.width();
    if (interval.begin < statement_.audited.begin || interval.end > statement_.audited.end)
      findings_.unverified += interval.width();
  }
  task_.reset();
}

Findings Evidence::conclude() {
  end_task();
  if (position_ != statement_.work.interval.end) refuse_gap({position_, statement_.work.interval.end});
  check_sum("the primes", statement_.primes, primes_);
  check_sum("Λ", statement_.lambda, findings_.total.lambda);
  check_sum("the twins", statement_.twins, findings_.total.twins);
  return findings_;
}

}  // namespace primeherd
