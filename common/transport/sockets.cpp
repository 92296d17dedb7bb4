#include "common/transport/sockets.hpp"

#include <fcntl.h>

#include <atomic>

namespace primeherd {

SocketFile::SocketFile(const Path& path)
    : directory_(open(path.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)) {
  if (!directory_) throw_errno("cannot open " + path.parent_path().string());
  endpoint_ = "ipc:///proc/self/fd/" + std::to_string(directory_.get()) + "/" + path.filename().string();
}

std::string prepare_for_tcp(zmq::socket_t& socket, const Address& address) {
  socket.set(zmq::sockopt::ipv6, address.host == "*" || address.host.find(':') != std::string::npos);
  socket.set(zmq::sockopt::handshake_ivl, 10'000);
  socket.set(zmq::sockopt::tcp_keepalive, 1);
  socket.set(zmq::sockopt::tcp_keepalive_idle, 60);
  return "tcp://" + to_string(address);
}

Monitor::Monitor(zmq::context_t& context, zmq::socket_t& socket, int kinds)
    : watched_(socket), events_(context, zmq::socket_type::pair) {
  static std::atomic<std::uint64_t> serial = 0;
  const std::string endpoint = "inproc://monitor-" + std::to_string(++serial);
  if (zmq_socket_monitor(socket.handle(), endpoint.c_str(), kinds) != 0) throw zmq::error_t();
  events_.set(zmq::sockopt::linger, 0);
  events_.set(zmq::sockopt::rcvhwm, 0);  // a full queue would block ZeroMQ's own thread
  events_.connect(endpoint);
}

Monitor::~Monitor() { zmq_socket_monitor(watched_.handle(), nullptr, 0); }

std::optional<Monitor::Event> Monitor::next() {
  zmq::message_t header;
  if (!events_.recv(header, zmq::recv_flags::dontwait)) return std::nullopt;
  std::uint16_t kind = 0;
  std::int32_t value = 0;
  std::memcpy(&kind, header.data(), sizeof kind);
  std::memcpy(&value, header.data<char>() + sizeof kind, sizeof value);
  zmq::message_t endpoint;
  static_cast<void>(events_.recv(endpoint));
  return Event{kind, value};
}

void poll_sockets(std::vector<zmq::pollitem_t>& items, Seconds timeout) {
  if (zmq_poll(items.data(), static_cast<int>(items.size()), poll_milliseconds(timeout)) < 0 &&
      errno != EINTR) {
    throw zmq::error_t();
  }
}

}  // namespace primeherd
