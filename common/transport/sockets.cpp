#include "common/transport/sockets.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <thread>

namespace primeherd {
namespace {

/// Well below what the coordinator sets aside when it counts connections, so that it sees itself crowded,
/// and closes the mute ones, before it comes to this.
constexpr rlim_t kMostKeptFree = 64;

bool is_socket_file(int listener) {
  int family = 0;
  socklen_t size = sizeof family;
  return getsockopt(listener, SOL_SOCKET, SO_DOMAIN, &family, &size) == 0 && family == AF_UNIX;
}

/// A new descriptor is always the lowest that is free.
bool has_room_beside(int listener) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const Descriptor next(fcntl(listener, F_DUPFD_CLOEXEC, 0));
  return next &&
         static_cast<rlim_t>(next.get()) < limit.rlim_cur - std::min(kMostKeptFree, limit.rlim_cur / 4);
}

}  // namespace

/// ZeroMQ accepts TCP connections for as long as there are descriptors, and has no option or hook to stop it.
/// With none left it aborts at the next connection to a socket file, and nothing else can open a file either.
/// So this stands in for the C library's accept4, which ZeroMQ calls, and keeps the last descriptors from the
/// network. Callers who must wait stay in the listener's queue.
extern "C" int accept4(int listener, sockaddr* address, socklen_t* size, int flags) {
  if (is_socket_file(listener) || has_room_beside(listener)) {
    const auto connection = static_cast<int>(syscall(SYS_accept4, listener, address, size, flags));
    if (connection >= 0 || errno != EMFILE) return connection;
  }
  std::this_thread::sleep_for(std::chrono::milliseconds(1));  // ZeroMQ tries again at once
  errno = ENFILE;  // which, unlike EMFILE, all its listeners survive
  return -1;
}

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
