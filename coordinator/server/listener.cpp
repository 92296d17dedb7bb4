#include "coordinator/server/listener.hpp"

#include <sys/socket.h>

#include <zmq_addon.hpp>

#include "common/protocol/codec.hpp"
#include "common/system/resources.hpp"

namespace primeherd {
namespace {

/// For the database, the local sockets and the web page.
constexpr std::size_t kReservedDescriptors = 128;
constexpr Seconds kSweepInterval{1};

std::size_t connection_capacity() {
  return std::max(raise_descriptor_limit(), 2 * kReservedDescriptors) - kReservedDescriptors;
}

Address numeric_address(const Address& address) {
  if (address.host == "*") return address;
  const std::vector<Address> found = resolve(address, Flag());
  if (found.empty()) throw std::runtime_error("cannot listen on " + to_string(address) + ": name not found");
  return found.front();
}

}  // namespace

Listener::Listener(zmq::context_t& context, const Address& address, const Secret& secret)
    : authenticator_(context, zmq::socket_type::rep),
      router_(context),
      monitor_(context, router_.socket(), ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_DISCONNECTED),
      address_(address),
      limiter_(connection_capacity()) {
  authenticator_.set(zmq::sockopt::linger, 0);
  authenticator_.bind("inproc://zeromq.zap.01");
  zmq::socket_t& socket = router_.socket();
  socket.set(zmq::sockopt::curve_server, true);
  socket.set(zmq::sockopt::curve_secretkey, as_text(secret));
  socket.set(zmq::sockopt::zap_domain, "primeherd");
  socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kMaxMessageBytes) + kCurveOverheadBytes);
  socket.set(zmq::sockopt::backlog, 4096);
  try {
    socket.bind(prepare_for_tcp(socket, numeric_address(address)));
  } catch (const zmq::error_t& error) {
    const std::string cause = error.num() == EADDRINUSE ? "the port is already in use" : error.what();
    throw std::runtime_error("cannot listen on " + to_string(address) + ": " + cause +
                             "; choose another with --listen");
  }
  const std::string bound = socket.get(zmq::sockopt::last_endpoint);
  address_.port = parse_address(bound.substr(bound.rfind(':'))).port;
}

void Listener::add_poll_items(std::vector<zmq::pollitem_t>& items) {
  items.insert(items.end(),
               {{authenticator_.handle(), 0, ZMQ_POLLIN, 0}, monitor_.poll_item(), router_.poll_item()});
}

void Listener::answer_handshakes(const Roster& roster) {
  // ZAP, RFC 27: version, id, domain, address, routing id, mechanism, the client's key.
  for (zmq::multipart_t request; request.recv(authenticator_, ZMQ_DONTWAIT);) {
    const auto key =
        request.size() == 7 ? as_bytes<sizeof(PublicKey)>(request[6].to_string_view()) : std::nullopt;
    const Member* volunteer = key ? roster.find_volunteer(*key) : nullptr;
    // The suspended are let in, to be told so in words.
    const bool admitted = volunteer != nullptr && volunteer->standing != Volunteer::Standing::banned;
    zmq::multipart_t reply;
    reply.addstr("1.0");
    reply.add(std::move(request[1]));
    reply.addstr(admitted ? "200" : "400");
    reply.addstr("");
    reply.addstr(admitted ? std::to_string(static_cast<std::uint32_t>(volunteer->id)) : "");
    reply.addstr("");
    reply.send(authenticator_);
  }
}

void Listener::note_connections(Seconds now) {
  while (const auto event = monitor_.next()) {
    std::erase(surplus_, event->value);
    if (event->kind == ZMQ_EVENT_ACCEPTED) limiter_.opened(event->value, now);
    if (event->kind == ZMQ_EVENT_DISCONNECTED) limiter_.closed(event->value);
  }
}

void Listener::attend(const Roster& roster, Seconds now) {
  answer_handshakes(roster);
  note_connections(now);
  if (now - swept_ < kSweepInterval) return;
  swept_ = now;
  // ZeroMQ cannot drop a peer, but it notices a socket that is shut down. Should the number have just passed
  // to another connection, that one reconnects.
  for (const int connection : limiter_.take_mute(now)) shutdown(connection, SHUT_RDWR);
  for (const int connection : std::exchange(surplus_, {})) shutdown(connection, SHUT_RDWR);
}

std::optional<Listener::Visit> Listener::receive(Seconds now) {
  while (auto letter = router_.receive()) {
    const char* user = zmq_msg_gets(letter->body.handle(), "User-Id");
    const auto id = from_decimal(user != nullptr ? user : "");
    if (!id) continue;
    const int connection = zmq_msg_get(letter->body.handle(), ZMQ_SRCFD);
    Visit visit{static_cast<VolunteerId>(*id), std::move(*letter)};
    if (!limiter_.heard(connection, visit.volunteer, now)) {
      surplus_.push_back(connection);
      visit.excess = "this invite has too many connections; ask for another";
    } else if (!limiter_.may_request(visit.volunteer, now)) {
      visit.excess = "this invite sends too many requests";
    }
    return visit;
  }
  return std::nullopt;
}

}  // namespace primeherd
