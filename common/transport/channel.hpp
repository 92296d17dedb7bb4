#pragma once

#include <memory>
#include <optional>

#include "common/crypto/crypto.hpp"
#include "common/transport/address.hpp"

namespace primeherd {

/// Where a channel leads.
struct Destination {
  struct Remote {
    Address address;
    PublicKey server_key{};
    Secret client_secret{};
  };

  /// Over TCP with CURVE if set; otherwise to the socket file.
  std::optional<Remote> remote;
  std::string socket_file;
  std::int64_t max_message_bytes = -1;
};

/// Why nothing arrived.
enum class Silence {
  timed_out,
  woken,
  // After any of these the connection is gone, and the next `send` makes another.
  name_not_found,
  nobody_listening,
  wrong_server,
  /// Something accepts the connection and closes it without a word, as a tunnel does whose far end is down.
  hung_up,
  not_admitted,
  connection_lost,
};

/// A client's connection, in single-frame messages. ZeroMQ would retry in silence for ever; this reports
/// each failure, with its cause, and leaves retrying to the caller. For one thread.
class Channel {
 public:
  struct Arrival {
    std::optional<std::string> message;
    Silence silence = Silence::timed_out;
  };

  explicit Channel(Destination destination);
  ~Channel();

  /// Never waits, except to look up a name, and then only until `stop`. A failure shows in `receive`.
  void send(const std::string& message, const Flag& stop);
  Arrival receive(Seconds timeout, const Flag& wake);
  /// Abandons the connection and whatever is queued on it.
  void close();

 private:
  struct Connection;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace primeherd
