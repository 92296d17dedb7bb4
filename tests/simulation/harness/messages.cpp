#include "tests/simulation/harness/messages.hpp"

#include "common/protocol/codec.hpp"
#include "coordinator/server/worker_desk.hpp"

namespace primeherd::simulation {
namespace {

using Kind = Request::Kind;

std::string unsigned_bytes(const Claim& claim) {
  static const wire::Result blank = [] {
    wire::Result result;
    result.ParseFromString(sign_claim({kCoordinator}, SigningKey(Secret{})).bytes);
    return result;
  }();
  wire::Result result = blank;
  const Tally& tally = claim.counts.tally;
  encode(claim.assignment, *result.mutable_task());
  result.set_lambda(static_cast<std::uint64_t>(tally.lambda));
  result.set_twins(static_cast<std::uint64_t>(tally.twins));
  for (int i = 0; i < result.classes_size(); ++i)
    result.set_classes(i, static_cast<std::uint64_t>(tally.classes.at(i)));
  for (const std::uint64_t cell : claim.counts.cells) result.add_cells(cell);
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

Reply over_the_wire(Herd& herd, VolunteerId volunteer, const Introduction& sender, const Request& request) {
  const wire::Reply message = answer_worker(herd, kCoordinator, {volunteer, "", bytes_of(sender, request)});
  Reply reply{.drop = message.drop()};
  if (message.has_refusal()) {
    const auto cause = message.refusal().cause();
    if (cause != wire::Refusal::REVOKED && cause != wire::Refusal::OVER_LIMIT)
      throw Malformed(message.refusal().text());
    reply.rebuff = {cause == wire::Refusal::REVOKED ? Rebuff::Cause::revoked : Rebuff::Cause::over_limit,
                    message.refusal().text()};
  }
  if (message.has_receipt()) {
    reply.receipt = {static_cast<Receipt::Outcome>(message.receipt().outcome() - wire::Receipt::ACCEPTED),
                     message.receipt().reason()};
  }
  if (message.has_task()) reply.task = decode(message.task());
  return reply;
}

Reply directly(Herd& herd, VolunteerId volunteer, const Introduction& sender, const Request& request) {
  const auto admission = admit(herd, volunteer, sender);
  if (const auto* rebuff = std::get_if<Rebuff>(&admission)) return {*rebuff};
  Presence& worker = *std::get<Presence*>(admission);
  Reply reply;
  if (request.report) reply.receipt = report(herd, worker, request.report->claim, request.report->evidence);
  if (request.kind == Kind::ask || request.kind == Kind::report_and_ask)
    reply.task = ask(herd, worker, request.time_left);
  if (request.kind == Kind::heartbeat) reply.drop = !heartbeat(herd, worker, request.lease, request.fraction);
  if (request.kind == Kind::leave) leave(herd, worker);
  return reply;
}

}  // namespace primeherd::simulation
