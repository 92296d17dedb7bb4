// What a real coordinator does with clients that it cannot trust.

#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <deque>

#include "common/system/resources.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/skip.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr Count kSmallJob{30, kInstant};

wire::Request asking(Puppet& puppet) {
  wire::Request request = puppet.request();
  request.mutable_ask();
  return request;
}

Destination destination_of(const Token& token) {
  return {Destination::Remote{token.address, token.coordinator, token.invite}};
}

Descriptor connect_to_loopback(std::uint16_t port) {
  Descriptor connection(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  REQUIRE(connect(connection.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  return connection;
}

/// The refusal among the replies that arrive next, if there is one over a limit.
std::optional<std::string> limit_met(Channel& channel, int replies) {
  const Flag never;
  while (replies-- > 0) {
    wire::Reply reply;
    const auto message = channel.receive(Seconds{1}, never).message;
    if (!message || !reply.ParseFromString(*message)) break;
    if (reply.refusal().cause() == wire::Refusal::OVER_LIMIT) return reply.refusal().text();
  }
  return std::nullopt;
}

void check_an_honest_worker_finishes(const Site& site, const std::string& job) {
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  CHECK(site.answer("wait " + job) == kSmallJob.answer());
}

}  // namespace

TEST_CASE("a result with a bad signature is turned away") {
  Site site;
  const auto server = site.serve();
  Puppet puppet(parse_token(site.answer("invite attic --trusted")));
  constexpr Count kCount{1, kInstant};
  const std::string job = submit_unchecked(site, kCount);
  const Claim claim = puppet.compute(puppet.ask().value());

  const Claim altered = with_counts(claim, [](Counts& counts) { ++counts.tally.twins; });
  const SignedClaim tampered{sign_claim(altered, puppet.key).bytes, sign_claim(claim, puppet.key).signature};
  for (const SignedClaim& forgery : {sign_claim(claim, SigningKey(random_secret())), tampered}) {
    const wire::Receipt receipt = puppet.report(forgery).receipt();
    CHECK(receipt.outcome() == wire::Receipt::REJECTED);
    CHECK_THAT(receipt.reason(), mentions("signature"));
  }
  CHECK(site.job(job).tasks_done() == 0);

  CHECK(puppet.report(claim).receipt().outcome() == wire::Receipt::ACCEPTED);
  CHECK(puppet.report(claim).receipt().outcome() == wire::Receipt::DUPLICATE);
  CHECK(site.answer("wait " + job) == kCount.answer());
}

TEST_CASE("a client without an invite does not get past the handshake") {
  Site site;
  const auto server = site.serve();
  const std::string job = submit_unchecked(site, kSmallJob);
  Token token = parse_token(site.answer("invite friends"));
  token.invite = random_secret();

  Puppet stranger(token);
  CHECK(stranger.send(asking(stranger).SerializeAsString()).silence == Silence::not_admitted);
  CHECK(site.workers().workers().empty());
  CHECK(site.job(job).in_flight().empty());
}

TEST_CASE("ban and unban take effect on a live connection") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite friends"), "friend");
  const std::string endless = site.answer(std::string("submit ") + kEndlessJob);
  REQUIRE(is_under_way(site, endless));

  site.answer("ban friends");
  require_says(*worker, "invite revoked");
  require_says(*worker, "dropped");
  CHECK(site.job(endless).in_flight().empty());
  site.answer("cancel " + endless);

  const std::string job = site.answer("submit " + kSmallJob.question());
  site.answer("unban friends");
  CHECK(site.answer("wait " + job) == kSmallJob.answer());
}

TEST_CASE("a liar is suspended, and the answer is right") {
  Site site;
  const auto server = site.serve();
  Puppet liar(parse_token(site.answer("invite liar")));
  const std::string job = site.answer("submit " + kSmallJob.question());

  const Claim claim = with_counts(liar.compute(liar.ask().value()), add_a_prime);
  REQUIRE(liar.report(claim).receipt().outcome() == wire::Receipt::ACCEPTED);

  check_an_honest_worker_finishes(site, job);
  const view::Status status = site.status();
  REQUIRE(status.suspended_size() == 1);
  CHECK(status.suspended(0) == "liar");
  CHECK_THAT(liar.call(asking(liar)).refusal().text(), mentions("wrong result"));
}

TEST_CASE("a herd of one untrusted volunteer finishes") {
  const std::string verify = GENERATE("auto", "full");
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite friends"), "friend");
  const std::string job = site.answer("submit " + kSmallJob.question() + " --verify " + verify);

  CHECK(site.answer("wait " + job) == kSmallJob.answer());
  CHECK(site.job(job).checked().replicated_share() >= (verify == "full" ? 1 : 0.1));
  CHECK(site.status().suspended().empty());
}

TEST_CASE("a hoarder that feigns progress does not stall a job") {
  Site site;
  const auto server = site.serve();
  Puppet hoarder(parse_token(site.answer("invite hoarder")));
  const std::string job = site.answer("submit " + kSmallJob.question());

  std::vector<wire::Request> heartbeats;
  for (int session = 1; session <= kSmallJob.tasks; ++session) {
    wire::Request request = asking(hoarder);
    request.mutable_sender()->set_session(session);
    const wire::Reply reply = hoarder.call(request);
    if (!reply.has_task()) continue;
    request.mutable_heartbeat()->set_lease(reply.task().lease());
    heartbeats.push_back(request);
  }
  REQUIRE(heartbeats.size() > 1);
  CHECK(heartbeats.size() < kSmallJob.tasks);

  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const auto waiter = site.start("wait " + job);
  double left = 1;
  REQUIRE(eventually([&] {
    left *= 0.99;
    for (wire::Request& request : heartbeats) {
      request.mutable_heartbeat()->set_fraction(1 - left);
      hoarder.call(request);
    }
    return waiter->has_ended();
  }));
  CHECK(waiter->out() == kSmallJob.answer() + "\n");
}

TEST_CASE("a volunteer with more connections than there are descriptors does not stall a job") {
  constexpr std::size_t kConnections = 300;
  if (raise_descriptor_limit() < 16 * kConnections) {
    report_skip("this process may not open enough files");
    return;
  }
  Site site;
  site.launcher = {"prlimit", "--nofile=256"};
  const auto server = site.serve();
  const Token token = parse_token(site.answer("invite swarm"));
  const std::string honest_token = site.answer("invite attic --trusted");
  const bool speaks = GENERATE(true, false);
  CAPTURE(speaks);

  const Flag never;
  std::deque<Channel> swarm;
  std::deque<Descriptor> mutes;
  for (std::size_t i = 0; i < kConnections; ++i) {
    if (speaks) {
      swarm.emplace_back(destination_of(token)).send("", never);
    } else {
      mutes.push_back(connect_to_loopback(token.address.port));
    }
  }
  const auto worker = site.worker(honest_token, "attic");
  CHECK(site.answer("wait " + site.answer("submit " + kSmallJob.question())) == kSmallJob.answer());

  CHECK_FALSE(server->has_ended());

  const auto was_told = [](Channel& channel) {
    return limit_met(channel, 1).value_or("").find("too many connections") != std::string::npos;
  };
  if (speaks) CHECK(std::any_of(swarm.begin(), swarm.end(), was_told));
}

TEST_CASE("each limit gives a clear refusal, and the coordinator carries on") {
  Site site;
  const auto server = site.serve();
  const Token token = parse_token(site.answer("invite friends"));
  Puppet puppet(token);

  SECTION("message size") {
    wire::Reply reply;
    REQUIRE(reply.ParseFromString(puppet.send(std::string(kMaxMessageBytes, '\0')).message.value()));
    CHECK(reply.refusal().cause() == wire::Refusal::MALFORMED);
    CHECK(puppet.send(std::string(kMaxMessageBytes + 1, '\0')).silence == Silence::connection_lost);
    CHECK_FALSE(puppet.call(asking(puppet)).has_refusal());
  }
  SECTION("name length") {
    const std::string longest(kMaxNameBytes, 'n');
    wire::Request request = asking(puppet);
    request.mutable_sender()->set_host(longest + "n");
    CHECK_THAT(puppet.call(request).refusal().text(), mentions("longer than 64 bytes"));
    request.mutable_sender()->set_host(longest);
    CHECK_FALSE(puppet.call(request).has_refusal());

    check_refused(site.worker(to_string(token), "friend", {"--name", longest + "n"})->wait(), 2, "64 bytes");
    check_refused(site.run("invite " + longest + "n"), 2, "64 bytes");
    CHECK(site.run("invite " + longest).status == 0);
  }
  SECTION("request rate") {
    constexpr int kAtOnce = 32;
    const Flag never;
    Channel channel(destination_of(token));
    std::optional<std::string> refusal;
    for (const Seconds deadline = steady_now() + kPatience; !refusal && steady_now() < deadline;) {
      for (int i = 0; i < kAtOnce; ++i) channel.send("", never);
      refusal = limit_met(channel, kAtOnce);
    }
    CHECK_THAT(refusal.value_or(""), mentions("too many requests"));
    CHECK(eventually([&] { return !puppet.call(asking(puppet)).has_refusal(); }));
  }
  check_an_honest_worker_finishes(site, submit_unchecked(site, kSmallJob));
}

TEST_CASE("a worker of another protocol version is told which side to upgrade") {
  Site site;
  const auto server = site.serve();
  Puppet puppet(parse_token(site.answer("invite friends")));
  submit_unchecked(site, kSmallJob);

  for (const std::uint32_t version : {kProtocolVersion - 1, kProtocolVersion + 1}) {
    wire::Request request = asking(puppet);
    request.set_version(version);
    const wire::Reply reply = puppet.call(request);
    CHECK(reply.id() == request.id());
    CHECK_FALSE(reply.has_task());
    CHECK(reply.refusal().cause() == wire::Refusal::OTHER_VERSION);
    CHECK_THAT(reply.refusal().text(),
               mentions(version < kProtocolVersion ? "upgrade the worker" : "upgrade the coordinator"));
  }
}
