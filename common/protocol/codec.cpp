#include "common/protocol/codec.hpp"

#include <google/protobuf/stubs/logging.h>

#include "common/sieve/paper.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

constexpr std::string_view kResultDomain = "primeherd result 1";

// The library would print a line for each string of bad UTF-8 that a stranger sends.
const auto kUnusedLogHandler = google::protobuf::SetLogHandler(nullptr);

void require(bool condition, const char* otherwise) {
  if (!condition) throw Malformed(otherwise);
}

Grid decode_grid(const wire::Grid& message, Interval interval) {
  const Grid grid{decode_number(message.origin()), decode_number(message.step()), message.modulus()};
  require(grid.step > 0 && grid.origin <= interval.begin, "the grid does not cover the interval");
  require(grid.modulus > 0 && grid.modulus % 6 == 0 && kClassModulus % grid.modulus == 0,
          "the grid's modulus is not a multiple of 6 that divides 120");
  return grid;
}

Work decode_work(const wire::Work& message) {
  Work work{{decode_number(message.interval().begin()), decode_number(message.interval().end())}};
  require(!work.interval.empty(), "the interval is empty");
  if (message.has_paper()) {
    work.engine = Engine::paper;
    require(work.interval.begin >= 6 * kPaperMinIndex - 1 && work.interval.end <= 6 * kPaperMaxIndex + 2,
            "the interval is outside the range of the paper's steps");
  } else {
    require(message.has_sieve(), "this version does not know that kind of work");
    if (message.sieve().has_grid()) work.grid = decode_grid(message.sieve().grid(), work.interval);
  }
  require(work.interval.end <= furthest_end(work.interval.begin, work.grid), "the task is too large");
  return work;
}

}  // namespace

u128 decode_number(const std::string& digits) {
  const auto number = from_decimal(digits);
  require(number && *number <= kMaxNumber + 1, "a number is not a decimal integer within range");
  return *number;
}

void encode(const Assignment& assignment, wire::Task& task) {
  task.set_job(static_cast<std::uint32_t>(assignment.job));
  task.set_lease(static_cast<std::uint64_t>(assignment.lease));
  const Work& work = assignment.work;
  wire::Work& message = *task.mutable_work();
  message.mutable_interval()->set_begin(to_string(work.interval.begin));
  message.mutable_interval()->set_end(to_string(work.interval.end));
  if (work.engine == Engine::paper) {
    message.mutable_paper();
    return;
  }
  wire::Work::Sieve& sieve = *message.mutable_sieve();
  if (work.grid) {
    sieve.mutable_grid()->set_origin(to_string(work.grid->origin));
    sieve.mutable_grid()->set_step(to_string(work.grid->step));
    sieve.mutable_grid()->set_modulus(work.grid->modulus);
  }
}

Assignment decode(const wire::Task& task) {
  return {JobId{task.job()}, LeaseId{task.lease()}, decode_work(task.work())};
}

void encode(const SignedClaim& claim, wire::SignedResult& result) {
  result.set_result(claim.bytes);
  result.set_signature(std::string(as_text(claim.signature)));
}

SignedClaim decode(const wire::SignedResult& result) {
  const auto signature = as_bytes<sizeof(Signature)>(result.signature());
  require(signature.has_value(), "the signature has the wrong length");
  return {result.result(), *signature};
}

SignedClaim sign_claim(const Claim& claim, const SigningKey& key) {
  wire::Result result;
  result.set_domain(std::string(kResultDomain));
  result.set_coordinator(std::string(as_text(claim.coordinator)));
  encode(claim.assignment, *result.mutable_task());
  const Tally& tally = claim.counts.tally;
  result.set_lambda(static_cast<std::uint64_t>(tally.lambda));
  for (const u128 primes : tally.classes) result.add_classes(static_cast<std::uint64_t>(primes));
  result.set_twins(static_cast<std::uint64_t>(tally.twins));
  result.mutable_cells()->Add(claim.counts.cells.begin(), claim.counts.cells.end());
  SignedClaim signed_claim{result.SerializeAsString()};
  signed_claim.signature = key.sign(signed_claim.bytes);
  return signed_claim;
}

Claim decode_claim(const std::string& bytes) {
  wire::Result result;
  require(result.ParseFromString(bytes) && result.domain() == kResultDomain,
          "the signed bytes are no result");
  const auto coordinator = as_bytes<sizeof(PublicKey)>(result.coordinator());
  require(coordinator.has_value(), "the result names no coordinator");
  require(result.classes_size() == kClassCount, "the result does not have 32 classes");
  require(static_cast<std::size_t>(result.cells_size()) <= kMaxTaskCells, "the result has too many rows");
  // Padding would be stored with the result for ever. No number takes more than ten bytes.
  require(bytes.size() <= 1024 + 10 * static_cast<std::size_t>(result.cells_size()), "the result is padded");
  Claim claim{*coordinator, decode(result.task())};
  claim.counts.tally.lambda = result.lambda();
  std::copy(result.classes().begin(), result.classes().end(), claim.counts.tally.classes.begin());
  claim.counts.tally.twins = result.twins();
  claim.counts.cells.assign(result.cells().begin(), result.cells().end());
  return claim;
}

}  // namespace primeherd
