#include "common/protocol/codec.hpp"

#if __has_include(<google/protobuf/stubs/logging.h>)
#include <google/protobuf/stubs/logging.h>
#else
#include <absl/log/globals.h>  // from Protocol Buffers 22 on
#endif

#include "common/tasks/registry/task_kinds.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

constexpr std::string_view kResultDomain = "primeherd result 1";

// The library would print a line for each string of bad UTF-8 that a stranger sends.
#if __has_include(<google/protobuf/stubs/logging.h>)
const auto kUnusedLogHandler = google::protobuf::SetLogHandler(nullptr);
#else
[[maybe_unused]] const bool kIsLogSilenced = (absl::SetMinLogLevel(absl::LogSeverityAtLeast::kFatal), true);
#endif

Work decode_work(const wire::Work& message) {
  constexpr u128 kAny = ~u128{0};  // each kind has its own limit
  const Interval interval{decode_number(message.interval().begin(), kAny),
                          decode_number(message.interval().end(), kAny)};
  require_form(!interval.empty(), "the interval is empty");
  Work work{interval, decode_task_kind(message, interval)};
  require_form(interval.end <= work.kind->furthest_end(interval.begin), "the task is too large");
  return work;
}

}  // namespace

void encode(const Assignment& assignment, wire::Task& task) {
  task.set_job(static_cast<std::uint32_t>(assignment.job));
  task.set_lease(static_cast<std::uint64_t>(assignment.lease));
  const Work& work = assignment.work;
  wire::Work& message = *task.mutable_work();
  message.mutable_interval()->set_begin(to_string(work.interval.begin));
  message.mutable_interval()->set_end(to_string(work.interval.end));
  work.kind->encode(message);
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
  require_form(signature.has_value(), "the signature has the wrong length");
  return {result.result(), *signature};
}

SignedClaim sign_claim(const Claim& claim, const SigningKey& key) {
  wire::Result result;
  result.set_domain(std::string(kResultDomain));
  result.set_coordinator(std::string(as_text(claim.coordinator)));
  encode(claim.assignment, *result.mutable_task());
  claim.output->encode(result);
  SignedClaim signed_claim{result.SerializeAsString()};
  signed_claim.signature = key.sign(signed_claim.bytes);
  return signed_claim;
}

Claim decode_claim(const std::string& bytes) {
  wire::Result result;
  require_form(result.ParseFromString(bytes) && result.domain() == kResultDomain,
               "the signed bytes are no result");
  const auto coordinator = as_bytes<sizeof(PublicKey)>(result.coordinator());
  require_form(coordinator.has_value(), "the result names no coordinator");
  Claim claim{*coordinator, decode(result.task())};
  claim.output = claim.assignment.work.kind->decode(result);
  // Padding would be stored with the result for ever.
  require_form(bytes.size() <= 1024 + claim.output->extra_bytes(), "the result is padded");
  return claim;
}

}  // namespace primeherd
