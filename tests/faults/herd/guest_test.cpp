// The worker as a guest on somebody's machine.

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <zmq_addon.hpp>

#include "common/tasks/sieve/sieve_task.hpp"
#include "common/transport/sockets.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/skip.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr Count kGuestJob{5, kInstant};

/// With no options but those given.
Process plain_worker(const Site& site, const Words& options, std::string_view input = "") {
  const Words command{program("primeherd-worker"), "--state", site.scratch / "guest", "--threads", "1"};
  return Process(site.launcher + command + options, {}, input);
}

void check_a_job_gets_done(const Site& site) {
  CHECK(site.answer("wait " + submit_unchecked(site, kGuestJob)) == kGuestJob.answer());
}

std::optional<pid_t> sieving_thread(const Process& process) {
  for (const auto& entry :
       std::filesystem::directory_iterator("/proc/" + std::to_string(process.id()) + "/task")) {
    std::string name;
    std::ifstream(entry.path() / "comm") >> name;
    if (name == "primeherd-sieve") return std::stoi(entry.path().filename());
  }
  return std::nullopt;
}

/// Stands in for a coordinator whose replies the test writes.
class MockCoordinator {
 public:
  MockCoordinator() {
    socket_.set(zmq::sockopt::linger, 0);
    socket_.set(zmq::sockopt::rcvtimeo, poll_milliseconds(kPatience));
    socket_.set(zmq::sockopt::curve_server, true);
    socket_.set(zmq::sockopt::curve_secretkey, as_text(secret_));
    socket_.bind("tcp://127.0.0.1:0");
  }

  [[nodiscard]] std::string token() const {
    const std::string endpoint = socket_.get(zmq::sockopt::last_endpoint);
    return to_string(Token{parse_address(endpoint.substr(endpoint.rfind('/') + 1)), transport_key_of(secret_),
                           random_secret()});
  }

  /// Waits for a request, and returns it.
  wire::Request answer_with(wire::Reply reply) {
    zmq::multipart_t letter(socket_);
    wire::Request request;
    REQUIRE(letter.size() == 2);
    REQUIRE(request.ParseFromString(letter.remove().to_string()));
    reply.set_id(request.id());
    letter.addstr(reply.SerializeAsString());
    letter.send(socket_);
    return request;
  }

 private:
  const Secret secret_ = random_secret();
  zmq::context_t context_;
  zmq::socket_t socket_{context_, zmq::socket_type::router};
};

wire::Reply refusal(wire::Refusal::Cause cause, const std::string& text) {
  wire::Reply reply;
  reply.mutable_refusal()->set_cause(cause);
  reply.mutable_refusal()->set_text(text);
  return reply;
}

}  // namespace

TEST_CASE("the sieve runs at idle priority unless told otherwise") {
  const bool is_default = GENERATE(true, false);
  Site site;
  const auto server = site.serve();
  const Words join{"--join", site.answer("invite attic --trusted")};
  const Process worker = plain_worker(site, is_default ? join : join + Words{"--priority", "normal"});
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  REQUIRE(eventually([&] { return site.job(job).fraction() > 0; }));

  for (const pid_t thread : {worker.id(), sieving_thread(worker).value()}) {
    CHECK(sched_getscheduler(thread) == (is_default ? SCHED_IDLE : sched_getscheduler(0)));
    CHECK(getpriority(PRIO_PROCESS, thread) == (is_default ? 19 : getpriority(PRIO_PROCESS, 0)));
  }
}

TEST_CASE("on SIGTERM a worker hands its lease back and exits within 2 s") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  REQUIRE(is_under_way(site, job));

  const bool coordinator_hangs = GENERATE(false, true);
  if (coordinator_hangs) server->signal(SIGSTOP);
  worker->signal(SIGTERM);
  const Finished finished = worker->wait(Seconds{2});
  CHECK(finished.status == 0);
  CHECK_THAT(finished.err, mentions("Stopped"));
  if (!coordinator_hangs) CHECK(site.job(job).in_flight().empty());
}

TEST_CASE("a worker whose core is taken still hands its lease back within 2 s") {
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  const Words one_core{"taskset", "--cpu-list", std::to_string(sched_getcpu())};
  site.launcher = one_core;
  Process worker = plain_worker(site, {"--join", token});
  site.launcher.clear();
  REQUIRE(eventually([&] { return site.job(job).fraction() > 0; }));

  const Words owners_program = one_core + Words{"sh", "-c", "echo busy >&2; while :; do :; done"};
  Process first(owners_program), second(owners_program), third(owners_program);
  REQUIRE((first.says("busy") && second.says("busy") && third.says("busy")));
  worker.signal(SIGTERM);
  CHECK(worker.says("Stopped", Seconds{2}));
  CHECK(site.job(job).in_flight().empty());
}

TEST_CASE("a worker hands its lease back even if its last request failed") {
  const Site site;
  MockCoordinator coordinator;
  const auto worker = site.worker(coordinator.token(), "attic");
  wire::Reply grant;
  encode(Assignment{JobId{1}, LeaseId{7}, sieve_work(Interval::closed(0, power(10, 14)))},
         *grant.mutable_task());
  coordinator.answer_with(grant);
  wire::Reply trouble = refusal(wire::Refusal::CANNOT_STORE, "the disk is full");
  trouble.set_next_request_ms(60'000);
  CHECK(coordinator.answer_with(trouble).heartbeat().lease() == 7);
  require_says(*worker, "the disk is full");

  worker->signal(SIGTERM);
  CHECK(coordinator.answer_with({}).has_leave());
  CHECK(worker->wait().status == 0);
}

TEST_CASE("--time-limit ends a worker, which hands its task back") {
  Site site;
  const auto server = site.serve();
  const std::string job = site.answer("submit count 1e13 1e14");
  const Seconds start = steady_now();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic", {"--time-limit", "3s"});

  const Finished finished = worker->wait();
  CHECK(finished.status == 0);
  CHECK_THAT(finished.err, mentions("The time limit is reached"));
  CHECK(steady_now() - start >= Seconds{3});
  CHECK(site.job(job).fraction() > 0);
  CHECK(site.job(job).in_flight().empty());
}

TEST_CASE("a worker with --time-limit gets a task that fits, though the job's task size would take an hour") {
  Site site;
  const auto server = site.serve();
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic", {"--time-limit", "20m"});
  CHECK(eventually([&] { return site.job(job).tasks_done() > 0; }));
}

TEST_CASE("--idle-exit ends a worker when the queue is empty, after a line for each task") {
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = submit_unchecked(site, kGuestJob);
  const auto worker = site.worker(token, "attic", {"--idle-exit", "0.2"});

  const Finished finished = worker->wait();
  CHECK(finished.status == 0);
  CHECK_THAT(finished.err, mentions("No work is left. Contributed 5 tasks"));
  CHECK_THAT(finished.err, !mentions("\r"));  // the progress line is for terminals
  CHECK(computed_by(*worker).size() == kGuestJob.tasks);
  CHECK(site.job(job).answer() == kGuestJob.answer());
  CHECK(spooled_in(site, "attic").empty());

  crash(*server);
  const Finished alone = site.worker(token, "attic", {"--idle-exit", "0.2"})->wait();
  CHECK(alone.status == 0);
  CHECK_THAT(alone.err, mentions("No work could be had"));
}

TEST_CASE("a worker takes its token from a file, and remembers it and its key") {
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  check_refused(plain_worker(site, {}).wait(), 2, "no token");

  const std::string file = GENERATE("token", "-");
  const Words once{"--idle-exit", "0", "--priority", "normal"};
  const std::string source = file == "-" ? file : site.scratch.write(file, token + "\r\n");
  const Finished first = plain_worker(site, once + Words{"--join-file", source}, token + "\n").wait();
  CHECK_THAT(first.err, mentions("Connected"));
  CHECK_THAT(first.err, !mentions(token));

  const Process second = plain_worker(site, {"--priority", "normal"});
  check_a_job_gets_done(site);
  CHECK(site.workers().workers_size() == 1);
  for (const char* secret : {"guest/worker/token", "guest/worker/key"}) {
    using std::filesystem::perms;
    CHECK(std::filesystem::status(site.scratch / secret).permissions() ==
          (perms::owner_read | perms::owner_write));
  }
}

TEST_CASE("a token takes the place of the remembered one only once it is let in") {
  Site site;
  const auto server = site.serve();
  const auto remembered_after = [&site](const std::string& token) {
    site.worker(token, "attic", {"--idle-exit", "0.5"})->wait();
    return split(read_file(site.scratch / "attic/worker/token", SIZE_MAX).value(), '\n').at(0);
  };
  const std::string first = site.answer("invite first");
  const std::string second = site.answer("invite second");
  Token foreign = parse_token(second);
  foreign.coordinator = transport_key_of(random_secret());
  CHECK(remembered_after(first) == first);
  CHECK(remembered_after(to_string(foreign)) == first);
  CHECK(remembered_after(second) == second);
}

TEST_CASE("a bad token is refused in one line that does not repeat it") {
  const Site site;
  const std::string token = site.answer("invite attic --address 127.0.0.1:1");
  std::string mistyped = token;
  mistyped[20] = mistyped[20] == 'A' ? 'B' : 'A';

  for (const std::string& bad : {token.substr(0, token.size() - 3), mistyped, token.substr(4)}) {
    const Finished finished = plain_worker(site, {"--join", bad}).wait();
    check_refused(finished, 2, "token");
    CHECK(split(finished.err, '\n').size() == 1);
    CHECK_THAT(finished.err, !mentions(token.substr(50, 10)));
  }
  check_refused(plain_worker(site, {"--join-file", site.scratch / "absent"}).wait(), 2, "no token file");
}

TEST_CASE("a worker reaches its coordinator by host name") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted --address localhost"), "attic");
  check_a_job_gets_done(site);
  CHECK_THAT(worker->err(), mentions("Working for localhost:"));
}

TEST_CASE("a worker reaches its coordinator over IPv6") {
  const std::string addresses = read_file("/proc/net/if_inet6", SIZE_MAX).value_or("");
  if (addresses.find("00000000000000000000000000000001") == std::string::npos) {
    report_skip("this machine has no ::1");
    return;
  }
  const Site site;
  const auto server = site.start("serve --listen [::1]:0");
  require_says(*server, "Listening on [::1]:");
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  check_a_job_gets_done(site);
  CHECK_THAT(worker->err(), mentions("Working for [::1]:"));
}

TEST_CASE("a worker that cannot work says why") {
  Site site;
  auto server = site.serve();
  Token token = parse_token(site.answer("invite attic --trusted"));

  SECTION("name not found") {
    token.address.host = std::string(64, 'x') + ".invalid";  // no DNS query can hold a label this long
    require_says(*site.worker(to_string(token), "attic"), "name not found");
  }
  SECTION("nobody listening, until somebody is") {
    crash(*server);
    const auto worker = site.worker(to_string(token), "attic");
    require_says(*worker, "nobody listening at " + site.address());
    server = site.serve();
    check_a_job_gets_done(site);
  }
  SECTION("wrong coordinator") {
    token.coordinator = transport_key_of(random_secret());
    check_refused(site.worker(to_string(token), "attic")->wait(), 1, "wrong coordinator");
  }
  SECTION("invite revoked") {
    site.answer("ban attic");
    check_refused(site.worker(to_string(token), "attic")->wait(), 1, "invite revoked");
  }
  SECTION("other version") {
    MockCoordinator coordinator;
    const auto worker = site.worker(coordinator.token(), "attic");
    coordinator.answer_with(refusal(wire::Refusal::OTHER_VERSION, "other version: upgrade the worker"));
    check_refused(worker->wait(), 1, "other version: upgrade the worker");
  }
  SECTION("a kind of task that it does not know, which it hands back") {
    MockCoordinator coordinator;
    const auto worker = site.worker(coordinator.token(), "attic");
    wire::Reply grant;
    encode(Assignment{JobId{1}, LeaseId{7}, sieve_work(Interval::closed(0, 100))}, *grant.mutable_task());
    grant.mutable_task()->mutable_work()->clear_kind();
    coordinator.answer_with(grant);
    CHECK(coordinator.answer_with({}).has_leave());
    check_refused(worker->wait(), 1, "other version");
  }
}
