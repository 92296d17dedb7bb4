#include "tests/support/puppet.hpp"

#include "tests/support/scratch.hpp"

namespace primeherd::testing {

Puppet::Puppet(const Token& token, const std::string& host)
    : coordinator_(token.coordinator),
      channel_({Destination::Remote{token.address, token.coordinator, token.invite}}) {
  sender_.set_machine_key(std::string(as_text(key.public_key())));
  sender_.set_session(random_number());
  sender_.set_host(host);
  sender_.set_threads(1);
  sender_.set_memory_bytes(SieveOptions{}.memory_bytes);
}

wire::Request Puppet::request() {
  wire::Request message;
  message.set_version(kProtocolVersion);
  message.set_id(++last_id_);
  *message.mutable_sender() = sender_;
  return message;
}

Channel::Arrival Puppet::send(const std::string& bytes) {
  const Flag never;
  channel_.send(bytes, never);
  for (;;) {
    Channel::Arrival arrival = channel_.receive(kPatience, never);
    if (arrival.message != "") return arrival;  // the empty ones only call a worker in
  }
}

wire::Reply Puppet::call(const wire::Request& message) {
  wire::Reply reply;
  const Channel::Arrival arrival = send(message.SerializeAsString());
  if (!arrival.message || !reply.ParseFromString(*arrival.message)) throw std::runtime_error("no reply");
  return reply;
}

std::optional<Assignment> Puppet::ask() {
  wire::Request message = request();
  message.mutable_ask();
  const wire::Reply reply = call(message);
  return reply.has_task() ? std::optional(decode(reply.task())) : std::nullopt;
}

Claim Puppet::compute(const Assignment& assignment) {
  Progress progress;
  return {coordinator_, assignment,
          assignment.work.kind->compute(assignment.work.interval, kernels_, progress)};
}

wire::Reply Puppet::report(const SignedClaim& claim) {
  wire::Request message = request();
  encode(claim, *message.mutable_report()->mutable_result());
  return call(message);
}

}  // namespace primeherd::testing
