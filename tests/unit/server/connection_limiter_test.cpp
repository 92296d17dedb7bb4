#include "coordinator/server/connection_limiter.hpp"

#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

constexpr VolunteerId kAnn{1};
constexpr VolunteerId kBob{2};
constexpr Seconds kStart{1000};

int requests_granted(ConnectionLimiter& limiter, VolunteerId volunteer, Seconds now) {
  int count = 0;
  while (count < 1'000'000 && limiter.may_request(volunteer, now)) ++count;
  return count;
}

std::vector<int> mute_at(ConnectionLimiter& limiter, Seconds now) {
  std::vector<int> mute = limiter.take_mute(now);
  std::sort(mute.begin(), mute.end());
  return mute;
}

TEST_CASE("an invite gets a burst of requests, then a steady rate, and takes nothing from another") {
  ConnectionLimiter limiter(100);
  CHECK(requests_granted(limiter, kAnn, kStart) == 20'000);
  CHECK(requests_granted(limiter, kBob, kStart) == 20'000);
  CHECK(requests_granted(limiter, kAnn, kStart + Seconds{0.5}) == 1000);
  CHECK(requests_granted(limiter, kAnn, kStart + Seconds{3600}) == 20'000);

  limiter.refund(kAnn);
  CHECK(requests_granted(limiter, kAnn, kStart + Seconds{3600}) == 1);
}

TEST_CASE("each connection that has spoken adds a request a second, until it closes") {
  ConnectionLimiter limiter(100);
  requests_granted(limiter, kAnn, kStart);
  for (int connection = 0; connection < 10; ++connection) limiter.opened(connection, kStart);
  for (const int connection : {0, 1, 2, 2, 2}) CHECK(limiter.heard(connection, kAnn, kStart));
  CHECK(requests_granted(limiter, kAnn, kStart + Seconds{1}) == 2003);
  limiter.closed(0);
  limiter.closed(0);
  limiter.opened(1, kStart);  // the number has passed to a new connection
  CHECK(requests_granted(limiter, kAnn, kStart + Seconds{2}) == 2001);
}

TEST_CASE("one invite cannot take the last quarter of the connections") {
  ConnectionLimiter limiter(100);
  int kept = 0;
  for (int connection = 0; connection < 90; ++connection) {
    limiter.opened(connection, kStart);
    kept += limiter.heard(connection, kAnn, kStart) ? 1 : 0;
  }
  CHECK(kept == 75);
  CHECK(limiter.heard(0, kAnn, kStart));
  limiter.opened(90, kStart);
  CHECK(limiter.heard(90, kBob, kStart));

  limiter.closed(0);
  CHECK(limiter.heard(80, kAnn, kStart));
  CHECK_FALSE(limiter.heard(81, kAnn, kStart));
}

TEST_CASE("while there is room, a connection may be silent for ten minutes") {
  ConnectionLimiter limiter(100);
  for (const int connection : {1, 2, 3}) limiter.opened(connection, kStart);
  limiter.heard(1, kAnn, kStart);
  limiter.heard(3, kAnn, kStart + Seconds{500});
  CHECK(mute_at(limiter, kStart + Seconds{599}).empty());
  CHECK(mute_at(limiter, kStart + Seconds{601}) == std::vector{1, 2});
  CHECK(mute_at(limiter, kStart + Seconds{602}).empty());
}

TEST_CASE("in a crowd, those that never spoke go first") {
  ConnectionLimiter limiter(20);
  for (int connection = 0; connection < 19; ++connection) limiter.opened(connection, kStart);
  for (int connection = 2; connection < 19; ++connection)
    limiter.heard(connection, connection % 2 == 0 ? kAnn : kBob, kStart);
  CHECK(mute_at(limiter, kStart + Seconds{0.5}).empty());
  CHECK(mute_at(limiter, kStart + Seconds{2}) == std::vector{0, 1});
  CHECK(mute_at(limiter, kStart + Seconds{31}).empty());  // it is no crowd any more

  for (const int connection : {0, 1}) limiter.opened(connection, kStart + Seconds{31});
  CHECK(mute_at(limiter, kStart + Seconds{31}).size() == 17);
}

}  // namespace
}  // namespace primeherd
