#include "coordinator/server/worker_desk.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "coordinator/rules/rules.hpp"

namespace primeherd {
namespace {

constexpr std::uint32_t kRetryAfterRefusalMs = 2000;
constexpr unsigned kMostThreadsBelieved = 4096;

wire::Reply refusal(wire::Refusal::Cause cause, const std::string& text) {
  wire::Reply reply;
  reply.mutable_refusal()->set_cause(cause);
  reply.mutable_refusal()->set_text(plain_text(text));
  reply.set_next_request_ms(kRetryAfterRefusalMs);
  return reply;
}

Introduction introduction_of(const wire::Sender& sender) {
  const auto key = as_bytes<sizeof(PublicKey)>(sender.machine_key());
  if (!key) throw Malformed("the request names no machine");
  if (sender.host().size() > kMaxNameBytes || sender.vector_target().size() > kMaxNameBytes) {
    throw Malformed(fmt::format("a name is longer than {} bytes", kMaxNameBytes));
  }
  return {*key,
          sender.session(),
          plain_text(sender.host()),
          std::clamp(sender.threads(), 1U, kMostThreadsBelieved),
          std::clamp<std::uint64_t>(sender.memory_bytes(), kMinSieveMemory, std::uint64_t{1} << 44),
          plain_text(sender.vector_target()),
          sender.only_job() == 0 ? std::nullopt : std::optional(JobId{sender.only_job()})};
}

void fill_task(Herd& herd, Presence& worker, const wire::Request::Ask& request, wire::Reply& reply) {
  const auto time_left =
      request.has_seconds_left() ? std::optional(Seconds{request.seconds_left()}) : std::nullopt;
  if (const auto assignment = ask(herd, worker, time_left)) return encode(*assignment, *reply.mutable_task());
  const auto is_local = [&herd](JobId id) { return herd.jobs.at(id).local; };
  reply.set_queue_empty(std::all_of(herd.running.begin(), herd.running.end(), is_local));
}

/// None of these faults is held against the volunteer: no signature ties it to a count for its lease.
Receipt receive(Herd& herd, const PublicKey& coordinator, Presence& worker,
                const wire::SignedResult& message) {
  SignedClaim evidence;
  Claim claim;
  try {
    evidence = decode(message);
    if (!is_signed_by(worker.self.machine_key, evidence.bytes, evidence.signature)) {
      return {Receipt::Outcome::rejected, "its signature is wrong"};
    }
    claim = decode_claim(evidence.bytes);
  } catch (const Malformed& error) {
    return {Receipt::Outcome::rejected, error.what()};
  }
  if (claim.coordinator != coordinator) return {Receipt::Outcome::rejected, "it names another coordinator"};
  return report(herd, worker, claim, evidence);
}

void fill_receipt(const Receipt& receipt, wire::Receipt& message) {
  constexpr std::array kOutcomes{wire::Receipt::ACCEPTED, wire::Receipt::DUPLICATE, wire::Receipt::UNNEEDED,
                                 wire::Receipt::REJECTED};
  message.set_outcome(kOutcomes.at(static_cast<std::size_t>(receipt.outcome)));
  message.set_reason(receipt.reason);
}

wire::Reply act_on(Herd& herd, const PublicKey& coordinator, const WorkerCall& call,
                   const wire::Request& request) {
  if (request.version() != kProtocolVersion) {
    return refusal(
        wire::Refusal::OTHER_VERSION,
        fmt::format("other version: the worker speaks protocol {} and the coordinator {}; upgrade the {}",
                    request.version(), kProtocolVersion,
                    request.version() < kProtocolVersion ? "worker" : "coordinator"));
  }
  if (request.kind_case() == wire::Request::KIND_NOT_SET) throw Malformed("the request asks for nothing");
  const auto admission = admit(herd, call.volunteer, introduction_of(request.sender()));
  if (const auto* rebuff = std::get_if<Rebuff>(&admission)) {
    return refusal(
        rebuff->cause == Rebuff::Cause::revoked ? wire::Refusal::REVOKED : wire::Refusal::OVER_LIMIT,
        rebuff->text);
  }
  Presence& worker = *std::get<Presence*>(admission);
  worker.route = call.route;

  wire::Reply reply;
  reply.set_next_request_ms(static_cast<std::uint32_t>(herd.request_interval().count() * 1000));
  if (request.has_ask()) {
    fill_task(herd, worker, request.ask(), reply);
  } else if (request.has_heartbeat()) {
    reply.set_drop(
        !heartbeat(herd, worker, LeaseId{request.heartbeat().lease()}, request.heartbeat().fraction()));
  } else if (request.has_report()) {
    fill_receipt(receive(herd, coordinator, worker, request.report().result()), *reply.mutable_receipt());
    if (request.report().has_next()) fill_task(herd, worker, request.report().next(), reply);
  } else {
    leave(herd, worker);
  }
  return reply;
}

bool parse(std::string_view bytes, wire::Request& request) {
  return request.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

}  // namespace

wire::Reply answer_worker(Herd& herd, const PublicKey& coordinator, const WorkerCall& call) {
  wire::Request request;
  wire::Reply reply;
  try {
    // Another version's request may fail to parse beyond its first fields, which is enough to tell it so.
    if (!parse(call.bytes, request) && request.version() <= kProtocolVersion)
      throw Malformed("it does not parse");
    reply = act_on(herd, coordinator, call, request);
  } catch (const Malformed& error) {
    reply = refusal(wire::Refusal::MALFORMED,
                    std::string("the coordinator cannot read the request: ") + error.what());
  }
  reply.set_id(request.id());
  return reply;
}

wire::Reply refuse_worker(std::string_view request_bytes, wire::Refusal::Cause cause,
                          const std::string& text) {
  wire::Request request;
  parse(request_bytes, request);
  wire::Reply reply = refusal(cause, text);
  reply.set_id(request.id());
  return reply;
}

}  // namespace primeherd
