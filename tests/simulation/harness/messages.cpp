#include "tests/simulation/harness/messages.hpp"

#include "common/protocol/codec.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "coordinator/server/worker_handler.hpp"

namespace primeherd::simulation {
namespace {

using Kind = Request::Kind;

std::string unsigned_bytes(const Claim& claim) {
  wire::Result result;
  result.set_domain("primeherd result 1");
  result.set_coordinator(std::string(as_text(claim.coordinator)));
  encode(claim.assignment, *result.mutable_task());
  claim.output->encode(result);
  return result.SerializeAsString();
}

std::string bytes_of(const Introduction& sender, const Request& request) {
  wire::Request message;
  message.set_version(kProtocolVersion);
  message.mutable_sender()->set_machine_key(std::string(as_text(sender.machine_key)));
  message.mutable_sender()->set_session(sender.session);
  message.mutable_sender()->set_threads(sender.threads);
  message.mutable_sender()->set_memory_bytes(sender.memory_bytes);
  message.mutable_sender()->set_only_job(static_cast<std::uint32_t>(sender.only_job.value_or(JobId{})));
  if (sender.kinds != version_1_task_kind_names()) {
    for (const std::string& kind : sender.kinds) message.mutable_sender()->add_kinds(kind);
  }
  wire::Request::Ask next;
  if (request.time_left) next.set_seconds_left(static_cast<std::uint32_t>(request.time_left->count()));
  switch (request.kind) {
    case Kind::ask: *message.mutable_ask() = next; break;
    case Kind::heartbeat:
      message.mutable_heartbeat()->set_lease(static_cast<std::uint64_t>(request.lease));
      message.mutable_heartbeat()->set_fraction(request.fraction);
      break;
    case Kind::report_and_ask: *message.mutable_report()->mutable_next() = next; [[fallthrough]];
    case Kind::report: encode(request.report->evidence, *message.mutable_report()->mutable_result()); break;
    case Kind::leave: message.mutable_leave(); break;
  }
  return message.SerializeAsString();
}

}  // namespace

std::shared_ptr<const Report> make_report(const Claim& claim, const SigningKey* key) {
  return std::make_shared<Report>(
      Report{claim, key != nullptr ? sign_claim(claim, *key) : SignedClaim{unsigned_bytes(claim)}});
}

Reply over_the_wire(Scheduler& scheduler, VolunteerId volunteer, const Introduction& sender,
                    const Request& request) {
  const wire::Reply message =
      answer_worker(scheduler, kCoordinator, {volunteer, "", bytes_of(sender, request)});
  Reply reply{.drop = message.drop(), .queue_empty = message.queue_empty()};
  if (message.has_refusal()) {
    const auto cause = message.refusal().cause();
    if (cause != wire::Refusal::REVOKED && cause != wire::Refusal::OVER_LIMIT)
      throw Malformed(message.refusal().text());
    reply.refusal = {cause == wire::Refusal::REVOKED ? Refusal::Cause::revoked : Refusal::Cause::over_limit,
                     message.refusal().text()};
  }
  if (message.has_receipt()) {
    reply.receipt = {static_cast<Receipt::Outcome>(message.receipt().outcome() - wire::Receipt::ACCEPTED),
                     message.receipt().reason()};
  }
  if (message.has_task()) reply.task = decode(message.task());
  return reply;
}

Reply directly(Scheduler& scheduler, VolunteerId volunteer, const Introduction& sender,
               const Request& request) {
  const auto admission = scheduler.admit(volunteer, sender);
  if (const auto* refusal = std::get_if<Refusal>(&admission)) return {*refusal};
  const Presence& worker = *std::get<const Presence*>(admission);
  Reply reply;
  if (request.report)
    reply.receipt = scheduler.report(worker, request.report->claim, request.report->evidence);
  if (request.kind == Kind::ask || request.kind == Kind::report_and_ask) {
    reply.task = scheduler.ask(worker, request.time_left);
    reply.queue_empty = !reply.task && !scheduler.has_work_left_for(worker);
  }
  if (request.kind == Kind::heartbeat)
    reply.drop = !scheduler.heartbeat(worker, request.lease, request.fraction);
  if (request.kind == Kind::leave) scheduler.leave(worker.id);
  return reply;
}

}  // namespace primeherd::simulation
