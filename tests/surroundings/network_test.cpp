// Tunnels, and addresses that a library cannot serve.

#include <arpa/inet.h>
#include <poll.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "common/protocol/token.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

sockaddr_in loopback(std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

/// Forwards a port as `ssh -L` does: it accepts every caller, and hangs up if the far end does not answer.
/// It carries one connection at a time.
class Tunnel {
 public:
  explicit Tunnel(std::uint16_t far_port) : far_(loopback(far_port)) {
    socklen_t size = sizeof near_;
    REQUIRE(bind(listener_.get(), reinterpret_cast<sockaddr*>(&near_), size) == 0);
    REQUIRE(getsockname(listener_.get(), reinterpret_cast<sockaddr*>(&near_), &size) == 0);
    REQUIRE(listen(listener_.get(), 16) == 0);
    thread_ = std::jthread([this] { run(); });
  }
  ~Tunnel() { stop_.raise(); }

  [[nodiscard]] std::uint16_t port() const { return ntohs(near_.sin_port); }
  [[nodiscard]] int hang_ups() const { return hang_ups_; }

 private:
  /// The first of the two that has input, or -1 once the tunnel is to stop.
  [[nodiscard]] int await_input(int one, int other) const {
    std::array<pollfd, 3> items{{{stop_.descriptor(), POLLIN}, {one, POLLIN}, {other, POLLIN}}};
    poll(items.data(), items.size(), -1);
    if (stop_.raised()) return -1;
    return items[1].revents != 0 ? one : other;
  }

  void run() {
    while (await_input(listener_.get(), -1) >= 0) {
      const Descriptor caller(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
      const Descriptor far(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
      if (connect(far.get(), reinterpret_cast<const sockaddr*>(&far_), sizeof far_) == 0) {
        relay(caller.get(), far.get());
      } else {
        ++hang_ups_;
      }
    }
  }

  void relay(int one, int other) const {
    std::array<char, 4096> bytes{};
    for (int from = 0; (from = await_input(one, other)) >= 0;) {
      const ssize_t count = recv(from, bytes.data(), bytes.size(), 0);
      if (count <= 0 || send(from == one ? other : one, bytes.data(), count, MSG_NOSIGNAL) != count) return;
    }
  }

  sockaddr_in near_ = loopback(0);
  sockaddr_in far_;
  Descriptor listener_{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
  Flag stop_;
  std::atomic<int> hang_ups_ = 0;
  std::jthread thread_;
};

}  // namespace

TEST_CASE("a new worker behind a tunnel") {
  Site site;
  auto server = site.serve();
  Token token = parse_token(site.answer("invite attic --trusted"));
  const Tunnel tunnel(token.address.port);
  token.address = {"127.0.0.1", tunnel.port()};

  SECTION("waits for a coordinator that is down, and does not blame its token") {
    server->signal(SIGTERM);
    server->wait();
    const auto worker = site.worker(to_string(token), "attic");
    REQUIRE(eventually([&] { return tunnel.hang_ups() >= 10 || worker->has_ended(); }));
    CHECK_THAT(worker->err(), mentions("no coordinator behind") && !mentions("token"));
    REQUIRE_FALSE(worker->has_ended());
    server = site.serve();
    CHECK(site.answer("wait " + site.answer("submit count 0 1e6")) == "78498");
  }
  SECTION("still gives up on a coordinator with another key") {
    token.coordinator = transport_key_of(random_secret());
    check_refused(site.worker(to_string(token), "attic")->wait(), 1, "wrong coordinator");
  }
}

TEST_CASE("the page is served over IPv6, or the refusal says why not and what to write") {
  const Site site;
  const auto server = site.start("serve --listen 127.0.0.1:0 --http [::1]:0");
  if (server->says("The web page is at")) {
    CHECK_THAT(server->err(), mentions("http://[::1]:"));
  } else {
    check_refused(server->wait(), 1, "without IPv6; name an IPv4 address, such as --http 127.0.0.1:");
  }
}
