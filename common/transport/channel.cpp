#include "common/transport/channel.hpp"

#include "common/system/resources.hpp"
#include "common/transport/sockets.hpp"

namespace primeherd {

struct Channel::Connection {
  explicit Connection(zmq::context_t& context, bool probe = false)
      : socket(context, probe ? zmq::socket_type::stream : zmq::socket_type::dealer),
        monitor(context, socket, ZMQ_EVENT_ALL),
        is_probe(probe) {
    socket.set(zmq::sockopt::linger, 0);
  }

  /// The first failure among the events so far.
  std::optional<Silence> failure() {
    while (const auto event = monitor.next()) {
      switch (event->kind) {
        case ZMQ_EVENT_HANDSHAKE_SUCCEEDED: established = !is_probe; break;
        case ZMQ_EVENT_HANDSHAKE_FAILED_AUTH: return Silence::not_admitted;
        case ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL: return Silence::wrong_server;
        // Any close during the handshake is reported so, and with EAGAIN a handshake that took too long.
        case ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL:
          return event->value == EAGAIN ? Silence::connection_lost : Silence::hung_up;
        case ZMQ_EVENT_DISCONNECTED: return is_probe ? Silence::hung_up : Silence::connection_lost;
        case ZMQ_EVENT_CONNECT_RETRIED: return Silence::nobody_listening;
        default: break;
      }
    }
    return std::nullopt;
  }

  /// For a probe: whether the other side has sent anything.
  bool has_heard_greeting() {
    // Each message is a routing id and the bytes, of which there are none on connecting and on closing.
    for (zmq::message_t frame; socket.recv(frame, zmq::recv_flags::dontwait);) {
      if (!frame.more() && !frame.empty()) return true;
    }
    return false;
  }

  zmq::socket_t socket;
  Monitor monitor;
  /// A probe is a plain TCP connection that sends nothing. It finds out who hung up on a handshake: a
  /// coordinator with another key does so, but it greets every caller first, and a dead tunnel greets nobody.
  bool is_probe;
  bool established = false;
};

struct Channel::State {
  explicit State(Destination where) : destination(std::move(where)) {}

  /// Connects to the next address that has not been tried, if there is one.
  bool connect_next() {
    disconnect();
    if (untried.empty()) return false;
    const Destination::Remote& remote = *destination.remote;
    zmq::socket_t& socket = connection.emplace(context).socket;
    const PublicKey client_key = transport_key_of(remote.client_secret);
    socket.set(zmq::sockopt::curve_serverkey, as_text(remote.server_key));
    socket.set(zmq::sockopt::curve_publickey, as_text(client_key));
    socket.set(zmq::sockopt::curve_secretkey, as_text(remote.client_secret));
    socket.set(zmq::sockopt::connect_timeout, 5'000);
    if (destination.max_message_bytes >= 0) {
      socket.set(zmq::sockopt::maxmsgsize, destination.max_message_bytes + kCurveOverheadBytes);
    }
    last_tried = untried.front();
    untried.erase(untried.begin());
    socket.connect(prepare_for_tcp(socket, last_tried));
    return true;
  }

  void start_probe() {
    zmq::socket_t& socket = connection.emplace(context, true).socket;
    socket.connect(prepare_for_tcp(socket, last_tried));
  }

  void connect(const Flag& stop) {
    if (!destination.remote) {
      if (!file) file.emplace(destination.socket_file);
      connection.emplace(context).socket.connect(file->endpoint());
      return;
    }
    failure = Silence::name_not_found;
    // Addresses that swallow packets may have used up the caller's patience before the good one had its turn.
    if (connect_next()) return;
    const Address& address = destination.remote->address;
    untried = resolve(address, stop);
    // Tokens name the coordinator's host by default, and many a machine cannot look up its own name.
    if (address.host == host_name()) untried.insert(untried.begin(), {"127.0.0.1", address.port});
    connect_next();
  }

  /// Of several addresses, one that answered tells more than those that did not.
  void note_failure(Silence cause) {
    const bool tells_more = failure == Silence::name_not_found || cause != Silence::nobody_listening;
    if (tells_more || !destination.remote) failure = cause;
  }

  void disconnect() {
    if (connection && connection->established) untried.clear();
    connection.reset();
  }

  void transmit() {
    // A full queue loses the message, like any other fault on the way.
    if (connection && !connection->is_probe)
      static_cast<void>(connection->socket.send(zmq::buffer(last_sent), zmq::send_flags::dontwait));
  }

  Destination destination;
  std::optional<SocketFile> file;
  zmq::context_t context;
  std::optional<Connection> connection;
  std::vector<Address> untried;
  Address last_tried;
  std::string last_sent;
  /// Why there is no connection.
  Silence failure = Silence::connection_lost;
};

Channel::Channel(Destination destination) : state_(std::make_unique<State>(std::move(destination))) {}

Channel::~Channel() = default;

void Channel::send(const std::string& message, const Flag& stop) {
  if (!state_->connection) state_->connect(stop);
  state_->last_sent = message;
  state_->transmit();
}

Channel::Arrival Channel::receive(Seconds timeout, const Flag& wake) {
  State& state = *state_;
  const Seconds deadline = steady_now() + timeout;
  while (state.connection) {
    Connection& connection = *state.connection;
    auto failure = connection.failure();
    // Read after the events, so that a server's last words are not lost with its connection.
    if (connection.is_probe) {
      if (connection.has_heard_greeting()) failure = Silence::wrong_server;
    } else if (zmq::message_t message; connection.socket.recv(message, zmq::recv_flags::dontwait)) {
      if (failure) close();
      return {message.to_string()};
    } else if (failure == Silence::hung_up && state.destination.remote) {
      state.start_probe();
      continue;
    }
    if (failure) {
      state.note_failure(*failure);
      if (state.connect_next()) state.transmit();
      continue;
    }
    if (wake.raised()) return {std::nullopt, Silence::woken};
    if (steady_now() >= deadline) return {std::nullopt, Silence::timed_out};
    std::vector<zmq::pollitem_t> items{{connection.socket.handle(), 0, ZMQ_POLLIN, 0},
                                       connection.monitor.poll_item(),
                                       {nullptr, wake.descriptor(), ZMQ_POLLIN, 0}};
    poll_sockets(items, deadline - steady_now());
  }
  return {std::nullopt, state.failure};
}

void Channel::close() {
  state_->disconnect();
  state_->failure = Silence::connection_lost;
}

}  // namespace primeherd
