#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "coordinator/scheduler/model.hpp"

namespace primeherd {

/// Keeps one invite, or strangers, from using up the coordinator's descriptors or its time. It only keeps
/// the books; the caller closes the connections.
class ConnectionLimiter {
 public:
  /// Requests a second for one invite, and one more for each of its connections. Results that
  /// are accepted do not count.
  static constexpr double kRequestRate = 2000;
  static constexpr Seconds kBurst{10};

  /// `capacity` is the number of connections that there are descriptors for.
  explicit ConnectionLimiter(std::size_t capacity) : capacity_(capacity) {}

  void opened(int connection, Seconds now);
  void closed(int connection);
  /// False if the invite has too many connections to keep this one.
  bool heard(int connection, VolunteerId volunteer, Seconds now);
  /// Connections that say nothing. They are forgotten at once.
  std::vector<int> take_mute(Seconds now);

  bool may_request(VolunteerId volunteer, Seconds now);
  void refund(VolunteerId volunteer) { ++accounts_[volunteer].allowance; }

 private:
  struct Connection {
    std::optional<VolunteerId> volunteer;
    Seconds last_heard{};
  };
  struct Account {
    std::size_t connections = 0;
    double allowance = 0;
    Seconds updated{-1e9};
  };

  std::size_t capacity_;
  std::unordered_map<int, Connection> connections_;
  std::map<VolunteerId, Account> accounts_;
};

}  // namespace primeherd
