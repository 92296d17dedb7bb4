#include "coordinator/server/router.hpp"

namespace primeherd {

Router::Router(zmq::context_t& context) : socket_(context, zmq::socket_type::router) {
  socket_.set(zmq::sockopt::linger, 200);  // for the last replies before an exit
  // Clients wait for each reply, so a long queue could only be an attack on our memory.
  socket_.set(zmq::sockopt::rcvhwm, 4);
  socket_.set(zmq::sockopt::sndhwm, 64);
}

void Router::bind(const Path& file) { socket_.bind(file_.emplace(file).endpoint()); }

std::optional<Router::Letter> Router::receive() {
  zmq::message_t route;
  if (!socket_.recv(route, zmq::recv_flags::dontwait)) return std::nullopt;
  Letter letter{route.to_string()};
  // Of several frames only the last counts.
  do {
    static_cast<void>(socket_.recv(letter.body));
  } while (letter.body.more());
  return letter;
}

void Router::send(const std::string& route, const std::string& body) {
  if (socket_.send(zmq::buffer(route), zmq::send_flags::sndmore | zmq::send_flags::dontwait)) {
    static_cast<void>(socket_.send(zmq::buffer(body), zmq::send_flags::dontwait));
  }
}

}  // namespace primeherd
