#include "coordinator/ledger/evidence.hpp"

#include "common/protocol/codec.hpp"

namespace primeherd {
namespace {

[[noreturn]] void refuse_result(const Work& work, const std::string& cause) {
  throw BadLedger("the result for " + to_string(work) + " " + cause);
}

}  // namespace

Evidence::Evidence(std::vector<Work> lanes, const PublicKey& coordinator, OnTask on_task)
    : lanes_(std::move(lanes)), coordinator_(coordinator), on_task_(std::move(on_task)) {
  if (!lanes_.empty()) position_ = lanes_[0].interval.begin;
}

void Evidence::refuse_gap(u128 end) const {
  throw BadLedger("no result covers " + lanes_[lane_].kind->describe({position_, end}));
}

void Evidence::go_to_lane(std::size_t lane) {
  while (lane_ < lane) {
    end_task();
    if (position_ != lanes_[lane_].interval.end) refuse_gap(lanes_[lane_].interval.end);
    if (++lane_ < lanes_.size()) position_ = lanes_[lane_].interval.begin;
  }
}

void Evidence::add_machine(MachineId id, const Signer& signer) {
  if (!machines_.emplace(id, signer).second) throw BadLedger("a machine is listed twice");
}

void Evidence::add_result(LaneIndex lane, MachineId machine, const SignedClaim& signed_claim) {
  const auto signer = machines_.find(machine);
  if (signer == machines_.end()) throw BadLedger("a result is from a machine that is not listed");
  if (!is_signed_by(signer->second.key, signed_claim.bytes, signed_claim.signature))
    throw BadLedger("a result's signature is wrong");
  const Claim claim = decode_claim(signed_claim.bytes);
  const Work& work = claim.assignment.work;
  if (claim.coordinator != coordinator_) refuse_result(work, "names another coordinator");
  if (lane < lane_ || lane >= lanes_.size()) refuse_result(work, "is in no lane that is still to come");
  if (*work.kind != *lanes_[lane].kind) refuse_result(work, "answers another kind of question");
  go_to_lane(lane);
  ++results_;
  if (task_ && task_->work.interval == work.interval) return add_repeat(claim, signer->second);
  begin_task(claim, signer->second);
}

void Evidence::begin_task(const Claim& claim, const Signer& signer) {
  end_task();
  const Work& work = claim.assignment.work;
  const Interval range = lanes_[lane_].interval;
  if (work.interval.begin < range.begin || work.interval.end > range.end)
    refuse_result(work, "lies outside the range");
  if (work.interval.begin < position_) refuse_result(work, "overlaps an earlier one");
  if (work.interval.begin > position_) refuse_gap(work.interval.begin);
  if (const auto flaw = work.kind->why_impossible(work.interval, *claim.output))
    refuse_result(work, "is impossible: " + *flaw);

  position_ = work.interval.end;
  ++tasks_;
  task_ =
      CurrentTask{{lane_, work, claim.output, signer.trusted ? Assurance::trusted : Assurance::unreplicated},
                  signer.volunteer,
                  {claim.assignment.lease}};
}

void Evidence::add_repeat(const Claim& claim, const Signer& signer) {
  CurrentTask& task = task_.value();
  if (claim.output->digest() != task.output->digest()) refuse_result(task.work, "disagrees with its repeat");
  if (!task.leases.insert(claim.assignment.lease).second) refuse_result(task.work, "is listed twice");
  // As in the scheduler: machines under one invite never vouch for each other, but the coordinator's own may.
  if (signer.volunteer != task.first_author || signer.volunteer == kLocal)
    task.assurance = Assurance::replicated;
}

void Evidence::end_task() {
  if (task_) on_task_(*task_);
  task_.reset();
}

void Evidence::conclude() { go_to_lane(lanes_.size()); }

}  // namespace primeherd
