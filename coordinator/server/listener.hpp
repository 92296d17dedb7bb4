#pragma once

#include "coordinator/scheduler/roster.hpp"
#include "coordinator/server/connection_limiter.hpp"
#include "coordinator/server/router.hpp"

namespace primeherd {

/// The TCP port. Only the holder of an invite gets past the CURVE handshake.
class Listener {
 public:
  struct Visit {
    VolunteerId volunteer{};
    Router::Letter letter;
    /// Why it must be refused, if the invite is over a limit.
    std::optional<std::string> excess;
  };

  /// Throws, with the cause, if it cannot listen there.
  Listener(zmq::context_t& context, const Address& address, const Secret& secret);

  /// With the port that was chosen, if 0 was asked for.
  [[nodiscard]] const Address& address() const { return address_; }
  [[nodiscard]] Router& router() { return router_; }
  void add_poll_items(std::vector<zmq::pollitem_t>& items);

  /// Answers the handshakes that wait, and closes connections that say nothing.
  void attend(const Roster& roster, Seconds now);
  std::optional<Visit> receive(Seconds now);
  /// The visit was useful, so it does not count against the invite's rate.
  void refund(VolunteerId volunteer) { limiter_.refund(volunteer); }

 private:
  void answer_handshakes(const Roster& roster);
  void note_connections(Seconds now);

  /// Bound before the port and closed after it: without this socket CURVE admits everyone.
  zmq::socket_t authenticator_;
  Router router_;
  Monitor monitor_;
  Address address_;
  ConnectionLimiter limiter_;
  /// Over the limit; closed at the next sweep, when they have been told.
  std::vector<int> surplus_;
  Seconds swept_{};
};

}  // namespace primeherd
