#pragma once
// What both ends need of ZeroMQ.

#include <zmq.hpp>

#include "common/system/files.hpp"
#include "common/transport/address.hpp"

namespace primeherd {

/// CURVE adds this to each frame, and the size limit counts it.
inline constexpr std::int64_t kCurveOverheadBytes = 33;

/// The endpoint of a socket file. Such paths end at 107 bytes, so it goes through a descriptor of the
/// directory, which this keeps open.
class SocketFile {
 public:
  explicit SocketFile(const Path& path);
  [[nodiscard]] const std::string& endpoint() const { return endpoint_; }

 private:
  Descriptor directory_;
  std::string endpoint_;
};

/// Readies a socket for the numeric address, and returns the endpoint to bind or connect it to.
std::string prepare_for_tcp(zmq::socket_t& socket, const Address& address);

/// The events of one socket's connections. It must outlive neither the socket nor its context.
class Monitor {
 public:
  struct Event {
    int kind = 0;
    int value = 0;  // a descriptor or an error, by kind
  };

  Monitor(zmq::context_t& context, zmq::socket_t& socket, int kinds);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  ~Monitor();

  [[nodiscard]] zmq::pollitem_t poll_item() { return {events_.handle(), 0, ZMQ_POLLIN, 0}; }
  std::optional<Event> next();

 private:
  zmq::socket_t& watched_;
  zmq::socket_t events_;
};

/// Waits until an item is ready or the time is up.
void poll_sockets(std::vector<zmq::pollitem_t>& items, Seconds timeout);

}  // namespace primeherd
