#include "common/numbers/input_error.hpp"
#include "common/protocol/token.hpp"
#include "common/system/console.hpp"
#include "common/system/resources.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/server/server.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {
namespace {

/// `serve &` is often the line before, and may not have started yet.
constexpr Seconds kServePatience{0.5};

Address listen_address(Invocation& context) {
  const Flag never;
  const Seconds deadline = steady_now() + kServePatience;
  while (!FileLock::is_held(context.directory().serve_lock()) && steady_now() < deadline) {
    static_cast<void>(never.wait(Seconds{0.01}));
  }
  context.control().await_writer();  // once `serve` answers, it has recorded where it listens
  return parse_address(context.store().setting(kListenSetting).value_or("*"));
}

Address token_address(Invocation& context) {
  const auto given =
      context.arguments.read("--address", [](const std::string& text) { return parse_address(text, 0); });
  if (!given) {
    Address address = listen_address(context);
    if (address.is_wildcard()) address.host = host_name();
    return address;
  }
  Address address = *given;
  if (address.is_wildcard())
    context.arguments.refuse("--address",
                             "--address needs a host that workers can reach, such as example.org:6161");
  if (address.port == 0) address.port = listen_address(context).port;
  return address;
}

void invite_volunteer(Invocation& context) {
  const std::string& name = context.arguments["NAME"];
  const Address address = token_address(context);
  control::Request request;
  request.mutable_invite()->set_name(name);
  request.mutable_invite()->set_trusted(context.arguments.has("--trusted"));
  context.control().call(request);

  const Identity identity(context.store().seed());
  view::Invite invite;
  invite.set_name(name);
  invite.set_trusted(request.invite().trusted());
  invite.set_address(to_string(address));
  invite.set_token(to_string(Token{address, identity.transport_key(), identity.invite_secret(name)}));
  console::note("The token leads to " + invite.address() +
                (context.arguments.has("--address") ? "." : "; --address changes that.") +
                " Keep it secret.");
  context.print(invite, invite.token() + '\n');
}

}  // namespace

Command invite_command() {
  return {"invite",
          "Print a token with which any number of machines can join",
          "primeherd-worker --join \"$(primeherd invite attic --trusted)\"\nprimeherd invite friends "
          "--address example.org:6161",
          {{"NAME", "", "The volunteer; the same name gives the same token", Parameter::required},
           {"--trusted", "", "Your own machines: their work is audited, but not repeated"},
           {"--address", "HOST:PORT", "How workers reach this machine (default: its host name)",
            Parameter::setting}},
          with_invocation(invite_volunteer)};
}

}  // namespace primeherd
