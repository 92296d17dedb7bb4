#include "coordinator/server/doorkeeper.hpp"

#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

constexpr VolunteerId kAnn{1};
constexpr VolunteerId kBob{2};
constexpr Seconds kStart{1000};

int requests_granted(Doorkeeper& keeper, VolunteerId volunteer, Seconds now) {
  int count = 0;
  while (count < 1'000'000 && keeper.may_request(volunteer, now)) ++count;
  return count;
}

std::vector<int> mute_at(Doorkeeper& keeper, Seconds now) {
  std::vector<int> mute = keeper.take_mute(now);
  std::sort(mute.begin(), mute.end());
  return mute;
}

TEST_CASE("an invite gets a burst of requests, then a steady rate, and takes nothing from another") {
  Doorkeeper keeper(100);
  CHECK(requests_granted(keeper, kAnn, kStart) == 20'000);
  CHECK(requests_granted(keeper, kBob, kStart) == 20'000);
  CHECK(requests_granted(keeper, kAnn, kStart + Seconds{0.5}) == 1000);
  CHECK(requests_granted(keeper, kAnn, kStart + Seconds{3600}) == 20'000);

  keeper.refund(kAnn);
  CHECK(requests_granted(keeper, kAnn, kStart + Seconds{3600}) == 1);
}

TEST_CASE("each connection that has spoken adds a request a second, until it closes") {
  Doorkeeper keeper(100);
  requests_granted(keeper, kAnn, kStart);
  for (int connection = 0; connection < 10; ++connection) keeper.opened(connection, kStart);
  for (const int connection : {0, 1, 2, 2, 2}) CHECK(keeper.heard(connection, kAnn, kStart));
  CHECK(requests_granted(keeper, kAnn, kStart + Seconds{1}) == 2003);
  keeper.closed(0);
  keeper.closed(0);
  keeper.opened(1, kStart);  // the number has passed to a new connection
  CHECK(requests_granted(keeper, kAnn, kStart + Seconds{2}) == 2001);
}

TEST_CASE("one invite cannot take the last quarter of the connections") {
  Doorkeeper keeper(100);
  int kept = 0;
  for (int connection = 0; connection < 90; ++connection) {
    keeper.opened(connection, kStart);
    kept += keeper.heard(connection, kAnn, kStart) ? 1 : 0;
  }
  CHECK(kept == 75);
  CHECK(keeper.heard(0, kAnn, kStart));
  keeper.opened(90, kStart);
  CHECK(keeper.heard(90, kBob, kStart));

  keeper.closed(0);
  CHECK(keeper.heard(80, kAnn, kStart));
  CHECK_FALSE(keeper.heard(81, kAnn, kStart));
}

TEST_CASE("while there is room, a connection may be silent for ten minutes") {
  Doorkeeper keeper(100);
  for (const int connection : {1, 2, 3}) keeper.opened(connection, kStart);
  keeper.heard(1, kAnn, kStart);
  keeper.heard(3, kAnn, kStart + Seconds{500});
  CHECK(mute_at(keeper, kStart + Seconds{599}).empty());
  CHECK(mute_at(keeper, kStart + Seconds{601}) == std::vector{1, 2});
  CHECK(mute_at(keeper, kStart + Seconds{602}).empty());
}

TEST_CASE("in a crowd, those that never spoke go first") {
  Doorkeeper keeper(20);
  for (int connection = 0; connection < 19; ++connection) keeper.opened(connection, kStart);
  for (int connection = 2; connection < 19; ++connection)
    keeper.heard(connection, connection % 2 == 0 ? kAnn : kBob, kStart);
  CHECK(mute_at(keeper, kStart + Seconds{0.5}).empty());
  CHECK(mute_at(keeper, kStart + Seconds{2}) == std::vector{0, 1});
  CHECK(mute_at(keeper, kStart + Seconds{31}).empty());  // it is no crowd any more

  for (const int connection : {0, 1}) keeper.opened(connection, kStart + Seconds{31});
  CHECK(mute_at(keeper, kStart + Seconds{31}).size() == 17);
}

}  // namespace
}  // namespace primeherd
