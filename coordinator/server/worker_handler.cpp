#include "coordinator/server/worker_handler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "common/tasks/registry/task_kinds.hpp"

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

/// Only the kinds that this version knows, so that a stranger cannot make the list long.
std::vector<std::string> kinds_of(const wire::Sender& sender) {
  if (sender.kinds().empty()) return version_1_task_kind_names();
  std::vector<std::string> kinds = task_kind_names();
  std::erase_if(kinds, [&sender](const std::string& name) {
    return std::find(sender.kinds().begin(), sender.kinds().end(), name) == sender.kinds().end();
  });
  return kinds;
}

Introduction introduction_of(const wire::Sender& sender, const std::string& route) {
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
          sender.only_job() == 0 ? std::nullopt : std::optional(JobId{sender.only_job()}),
          kinds_of(sender),
          route};
}

void fill_task(Scheduler& scheduler, const Presence& worker, const wire::Request::Ask& request,
               wire::Reply& reply) {
  const auto time_left =
      request.has_seconds_left() ? std::optional(Seconds{request.seconds_left()}) : std::nullopt;
  if (const auto assignment = scheduler.ask(worker, time_left))
    return on_behalf_of(scheduler.job(assignment->job), [&] { encode(*assignment, *reply.mutable_task()); });
  reply.set_queue_empty(!scheduler.has_work_left_for(worker));
}

/// None of these faults is held against the volunteer: no signature ties it to a count for its lease.
Receipt receive(Scheduler& scheduler, const PublicKey& coordinator, const Presence& worker,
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
  } catch (const std::exception& error) {
    // The kind of task is at fault. A stranger's bytes must not stop a job, but a local worker would only
    // compute the same task again.
    const LiveLease* held = scheduler.state().leases.held_by(worker.id);
    if (worker.volunteer == kLocal && held != nullptr)
      on_behalf_of(scheduler.job(held->task.job), [] { throw; });
    return {Receipt::Outcome::rejected, plain_text(error.what())};
  }
  if (claim.coordinator != coordinator) return {Receipt::Outcome::rejected, "it names another coordinator"};
  return scheduler.report(worker, claim, evidence);
}

void fill_receipt(const Receipt& receipt, wire::Receipt& message) {
  constexpr std::array kOutcomes{wire::Receipt::ACCEPTED, wire::Receipt::DUPLICATE, wire::Receipt::UNNEEDED,
                                 wire::Receipt::REJECTED};
  message.set_outcome(kOutcomes.at(static_cast<std::size_t>(receipt.outcome)));
  message.set_reason(receipt.reason);
}

wire::Reply act_on(Scheduler& scheduler, const PublicKey& coordinator, VolunteerId volunteer,
                   const Introduction& sender, const wire::Request& request) {
  const auto admission = scheduler.admit(volunteer, sender);
  if (const auto* why = std::get_if<Refusal>(&admission))
    return refusal(why->cause == Refusal::Cause::revoked ? wire::Refusal::REVOKED : wire::Refusal::OVER_LIMIT,
                   why->text);
  const Presence& worker = *std::get<const Presence*>(admission);

  wire::Reply reply;
  reply.set_next_request_ms(
      static_cast<std::uint32_t>(scheduler.state().roster.request_interval().count() * 1000));
  if (request.has_ask()) {
    fill_task(scheduler, worker, request.ask(), reply);
  } else if (request.has_heartbeat()) {
    reply.set_drop(
        !scheduler.heartbeat(worker, LeaseId{request.heartbeat().lease()}, request.heartbeat().fraction()));
  } else if (request.has_report()) {
    fill_receipt(receive(scheduler, coordinator, worker, request.report().result()),
                 *reply.mutable_receipt());
    if (request.report().has_next()) fill_task(scheduler, worker, request.report().next(), reply);
  } else {
    scheduler.leave(worker.id);
  }
  return reply;
}

bool parse(std::string_view bytes, wire::Request& request) {
  return request.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

/// Parses the request, and returns who sends it, or the reply that refuses it.
std::variant<Introduction, wire::Reply> read(const WorkerCall& call, wire::Request& request) try {
  // Another version's request may fail to parse beyond its first fields, which is enough to tell it so.
  require_form(parse(call.bytes, request) || request.version() > kProtocolVersion, "it does not parse");
  if (request.version() != kProtocolVersion) {
    return refusal(
        wire::Refusal::OTHER_VERSION,
        fmt::format("other version: the worker speaks protocol {} and the coordinator {}; upgrade the {}",
                    request.version(), kProtocolVersion,
                    request.version() < kProtocolVersion ? "worker" : "coordinator"));
  }
  require_form(request.kind_case() != wire::Request::KIND_NOT_SET, "the request asks for nothing");
  return introduction_of(request.sender(), call.route);
} catch (const Malformed& error) {
  return refusal(wire::Refusal::MALFORMED,
                 std::string("the coordinator cannot read the request: ") + error.what());
}

}  // namespace

wire::Reply answer_worker(Scheduler& scheduler, const PublicKey& coordinator, const WorkerCall& call) {
  wire::Request request;
  const auto sender = read(call, request);
  wire::Reply reply =
      std::holds_alternative<Introduction>(sender)
          ? act_on(scheduler, coordinator, call.volunteer, std::get<Introduction>(sender), request)
          : std::get<wire::Reply>(sender);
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
