#pragma once

#include "common/transport/sockets.hpp"

namespace primeherd {

/// A server's socket, in single-frame messages. It never waits.
class Router {
 public:
  struct Letter {
    /// ZeroMQ's name for the connection. Clients can choose it, so it says nothing about who they are.
    std::string route;
    zmq::message_t body;
  };

  explicit Router(zmq::context_t& context);

  [[nodiscard]] zmq::socket_t& socket() { return socket_; }
  [[nodiscard]] zmq::pollitem_t poll_item() { return {socket_.handle(), 0, ZMQ_POLLIN, 0}; }
  void bind(const Path& file);

  std::optional<Letter> receive();
  /// Lost if the peer is gone or does not read; it will ask again.
  void send(const std::string& route, const std::string& body);

 private:
  std::optional<SocketFile> file_;
  zmq::socket_t socket_;
};

}  // namespace primeherd
