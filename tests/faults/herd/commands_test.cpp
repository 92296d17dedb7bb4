// The commands of a herd's owner, and local runs that share a state directory.

#include <csignal>

#include "tests/faults/support/enclosure.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/skip.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr Count kLocalRun{100, kBrief};

std::unique_ptr<Process> start_local_run(const Site& site, const Count& count = kLocalRun) {
  auto run = site.start(count.question() + " --threads 1");
  REQUIRE(eventually([&] {
    const view::Status status = site.status();
    return status.jobs_size() > 0 && status.jobs(0).tasks_done() >= 2;
  }));
  return run;
}

void check_answers(Process& run, const Count& count) {
  const Finished finished = run.wait();
  CAPTURE(finished.err);
  CHECK(finished.status == 0);
  CHECK(finished.out == count.answer() + "\n");
}

}  // namespace

TEST_CASE("the README's herd counts primes") {
  Site site;
  const Enclosure machine;  // where the default port is free, and nobody else can reach it
  if (machine.obstacle()) {
    report_skip("the default address, since " + *machine.obstacle());
    site.environment = {"PRIMEHERD_LISTEN=127.0.0.1:0"};
  } else {
    site.launcher = machine.launcher();
  }
  const auto server = site.start("serve");
  if (machine.obstacle()) require_says(*server, "Listening on");
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");

  CHECK(site.answer("wait " + site.answer("submit pi 1e10 --from 0")) == "455052511");
  CHECK_THAT(site.answer("status"), mentions("done"));
  CHECK_THAT(site.answer("workers"), mentions("attic"));
  server->signal(SIGTERM);
  CHECK(server->wait().status == 0);
}

TEST_CASE("a local run goes on from its stored tasks") {
  const int signal = GENERATE(SIGINT, SIGKILL);
  const Site site;
  const auto first = start_local_run(site);
  first->signal(signal);
  const Finished interrupted = first->wait();
  REQUIRE(interrupted.status == (signal == SIGINT ? 130 : 137));
  CHECK(interrupted.out.empty());
  if (signal == SIGINT) CHECK_THAT(interrupted.err, mentions("from its last finished task, at "));
  CHECK(site.job("1").stall() == "interrupted");

  const auto second = site.start(kLocalRun.question());
  check_answers(*second, kLocalRun);
  CHECK_THAT(second->err(), mentions("Resuming job 1"));
  CHECK(site.status().jobs_size() == 1);
  CHECK(site.job("1").tasks_done() == kLocalRun.tasks);
  CHECK(site.job("1").retries() <= 1);  // the task in hand
}

TEST_CASE("local runs share a state directory") {
  Site site;

  SECTION("with each other, from its first moment") {
    constexpr Count kShort{20, kInstant};
    constexpr Count kLonger{20, kBrief};
    const auto short_run = site.start(kShort.question());
    const auto longer_run = site.start(kLonger.question());
    const auto its_twin = site.start(kLonger.question());
    check_answers(*short_run, kShort);
    check_answers(*longer_run, kLonger);
    check_answers(*its_twin, kLonger);
    CHECK(site.status().jobs_size() == 2);
  }
  SECTION("with one that is killed while it writes the database") {
    const auto writer = site.start(std::string(kEndlessJob) + " --threads 1");
    REQUIRE(eventually([&] { return FileLock::is_held(site.state() + "/run/writer.lock"); }));
    const auto survivor = site.start(kLocalRun.question() + " --threads 1");
    REQUIRE(eventually([&] {
      const view::Status status = site.status();
      return status.jobs_size() == 2 && status.jobs(0).tasks_done() + status.jobs(1).tasks_done() >= 2;
    }));
    crash(*writer);
    check_answers(*survivor, kLocalRun);
  }
  SECTION("with a running coordinator, whose volunteers are left out of it") {
    constexpr Count kCount{20, kBrief};
    const auto server = site.serve();
    const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
    require_says(*worker, "Connected");
    check_answers(*site.start(kCount.question()), kCount);
    CHECK(computed_by(*worker).empty());
  }
  SECTION("with a coordinator that starts, and is killed, in the middle") {
    constexpr Count kCount{150, kBrief};
    const auto run = start_local_run(site, kCount);
    const auto server = site.serve();
    const double before = site.job("1").tasks_done();
    REQUIRE(eventually([&] { return site.job("1").tasks_done() > before; }));
    crash(*server);
    check_answers(*run, kCount);
  }
}

TEST_CASE("a cancelled task is dropped at once") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  const auto waiter = site.start("wait " + job);
  REQUIRE(is_under_way(site, job));

  site.answer("cancel " + job);
  CHECK(worker->says("dropped", Seconds{kSlowdown}));
  check_refused(waiter->wait(), 1, "cancelled");
  check_refused(site.run("resume " + job), 2, "cancelled");

  constexpr Count kNext{3, kInstant};
  CHECK(site.answer("wait " + submit_unchecked(site, kNext)) == kNext.answer());
}

TEST_CASE("a paused job gets no work, even after a restart, until it is resumed") {
  constexpr Count kPaused{100, kBrief};
  constexpr Count kOther{10, kInstant};
  Site site;
  auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const std::string job = submit_unchecked(site, kPaused);
  REQUIRE(computes_more(*worker, 2));
  site.answer("pause " + job);
  REQUIRE(eventually([&] { return site.job(job).in_flight().empty(); }));
  const double done = site.job(job).tasks_done();

  crash(*server);
  server = site.serve();
  const auto waiter = site.start("wait " + job);
  require_says(*waiter, "primeherd resume " + job);
  // Jobs take turns, so the worker would have served the paused one too in this time.
  CHECK(site.answer("wait " + submit_unchecked(site, kOther)) == kOther.answer());
  CHECK(site.job(job).tasks_done() == done);

  site.answer("resume " + job);
  check_answers(*waiter, kPaused);
}

TEST_CASE("wait says what it is waiting for") {
  Site site;
  const std::string job = submit_unchecked(site, {1, kInstant});
  const auto waiter = site.start("wait " + job);
  require_says(*waiter, "primeherd serve");
  const auto server = site.serve();
  require_says(*waiter, "no workers");

  waiter->signal(SIGINT);
  CHECK(waiter->wait().status == 130);
  CHECK(site.job(job).state() == "running");
}

TEST_CASE("a coordinator that cannot start names the cause") {
  Site site;
  const auto server = site.serve();
  const Site other;

  check_refused(other.run("serve --listen " + site.address()), 1, "already in use");
  check_refused(site.run("serve --listen 127.0.0.1:0"), 1, "already running");
  check_refused(other.run("serve --listen 127.0.0.1:65536"), 2, "port");
  check_refused(other.run("serve --listen 127.0.0.1:0 --lease-time 0.5"), 2, "at least 1 s");
  const std::string file = other.scratch.write("file", "");
  check_refused(other.run("serve --listen 127.0.0.1:0 --state " + file + "/state"), 1, "cannot write");
  CHECK(site.status().listen() == site.address());
}
