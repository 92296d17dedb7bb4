#include "coordinator/server/connection_limiter.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// A worker speaks at once, and then every few seconds; but a large result on a slow link takes minutes.
constexpr Seconds kPatience{600};
constexpr Seconds kPatienceWhenCrowded{30};
constexpr Seconds kFirstWordWhenCrowded{1};

}  // namespace

void ConnectionLimiter::opened(int connection, Seconds now) {
  closed(connection);
  connections_[connection].last_heard = now;
}

void ConnectionLimiter::closed(int connection) {
  const auto found = connections_.find(connection);
  if (found == connections_.end()) return;
  if (found->second.volunteer) --accounts_[*found->second.volunteer].connections;
  connections_.erase(found);
}

bool ConnectionLimiter::heard(int connection, VolunteerId volunteer, Seconds now) {
  const auto found = connections_.find(connection);
  if (found == connections_.end()) return true;  // it has closed since
  found->second.last_heard = now;
  if (found->second.volunteer) return true;
  Account& account = accounts_[volunteer];
  if (account.connections >= capacity_ * 3 / 4) return false;
  ++account.connections;
  found->second.volunteer = volunteer;
  return true;
}

std::vector<int> ConnectionLimiter::take_mute(Seconds now) {
  const bool crowded = connections_.size() > capacity_ * 9 / 10;
  std::vector<int> mute;
  for (const auto& [number, connection] : connections_) {
    const Seconds patience = !crowded               ? kPatience
                             : connection.volunteer ? kPatienceWhenCrowded
                                                    : kFirstWordWhenCrowded;
    if (now - connection.last_heard > patience) mute.push_back(number);
  }
  for (const int number : mute) closed(number);
  return mute;
}

bool ConnectionLimiter::may_request(VolunteerId volunteer, Seconds now) {
  Account& account = accounts_[volunteer];
  const double rate = kRequestRate + static_cast<double>(account.connections);
  account.allowance =
      std::min(account.allowance + rate * (now - account.updated).count(), rate * kBurst.count());
  account.updated = now;
  if (account.allowance < 1) return false;
  --account.allowance;
  return true;
}

}  // namespace primeherd
