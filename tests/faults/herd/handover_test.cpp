// One question is one job, wherever it runs.

#include <csignal>

#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr Count kCount{60, kBrief};

double tasks_done(const Site& site) {
  const view::Status status = site.status();
  return status.jobs().empty() ? 0 : status.jobs(0).tasks_done();
}

void await_two_more_tasks(const Site& site) {
  const double goal = tasks_done(site) + 2;
  REQUIRE(eventually([&] { return tasks_done(site) >= goal; }));
}

void interrupt_a_local_run(const Site& site, const std::string& question) {
  const auto run = site.start(question + " --threads 1");
  await_two_more_tasks(site);
  run->signal(SIGINT);
  REQUIRE(run->wait().status == 130);
}

std::string table_for(const Count& count) {
  return "table" + count.question().substr(std::string("count").size()) + " --step 1e9";
}

}  // namespace

TEST_CASE("a job goes from a local run to a herd and back, and no task is done twice") {
  Site site;
  const std::string question = GENERATE(kCount.question(), table_for(kCount));
  const bool is_resumed = GENERATE(false, true);
  interrupt_a_local_run(site, question);
  CHECK(mentions(site.job("1").advice(), "primeherd resume 1"));

  auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const Finished handed = site.run(is_resumed ? "resume 1" : "submit " + question);
  CHECK(handed.out == (is_resumed ? "" : "1\n"));
  CHECK(mentions(handed.err, "to the herd"));
  REQUIRE(computes_more(*worker, 2));
  worker->signal(SIGTERM);
  worker->wait();
  server.reset();

  const Finished back = site.run(question);
  CHECK(mentions(back.err, "Helping the herd with job 1"));
  CHECK(back.out == Site().run(question).out);
  CHECK(site.status().jobs_size() == 1);
  CHECK(site.job("1").tasks_done() == kCount.tasks);
  CHECK(site.job("1").retries() <= 2);  // the two tasks that were in hand
  CHECK(mentions(site.run(question).err, "Job 1 has already computed this"));
}

TEST_CASE("asking locally helps the workers with a submitted job") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  site.answer("submit " + kCount.question());
  REQUIRE(computes_more(*worker, 1));
  CHECK(site.answer(kCount.question() + " --threads 1") == kCount.answer());
  CHECK(site.status().jobs_size() == 1);
  CHECK(computed_by(*worker).size() < kCount.tasks);
}

TEST_CASE("a local run and a `submit` that start together make one job") {
  Site site;
  const auto server = site.serve();
  // Each finds no job in the database, and then waits for the writer.
  server->signal(SIGSTOP);
  const auto here = site.start(std::string(kEndlessJob) + " --threads 1");
  const auto submit = site.start(std::string("submit ") + kEndlessJob);
  require_says(*here, "Still waiting");
  require_says(*submit, "Still waiting");
  server->signal(SIGCONT);
  CHECK(submit->wait().out == "1\n");
  REQUIRE(is_under_way(site, "1"));
  CHECK(site.status().jobs_size() == 1);
}

TEST_CASE("--verify full is added to a job that is under way") {
  const Site site;
  constexpr Count kShort{30, kBrief};
  interrupt_a_local_run(site, kShort.question());
  CHECK(site.answer(kShort.question() + " --verify full") == kShort.answer());
  CHECK(site.status().jobs_size() == 1);
  CHECK(site.job("1").checked().replicated_share() == 1);
}

TEST_CASE("an option that forces a new start is announced before it") {
  const Site site;
  const auto [first, then, cause] = GENERATE(table<std::string, std::string, std::string>(
      {{table_for(kCount), table_for(kCount) + " --mod 4", "with other options"},
       {kCount.question() + " --verify none", kCount.question(), "with --verify none"}}));
  interrupt_a_local_run(site, first);
  const Finished submitted = site.run("submit " + then);
  CHECK(submitted.out == "2\n");
  CHECK(mentions(submitted.err, "Job 1 asks this " + cause + ", so this is a new job"));
}

TEST_CASE("a command that a stopped local run blocks names that process") {
  const Site site;
  const auto run = site.start(std::string(kEndlessJob) + " --threads 1");
  REQUIRE(eventually([&] { return FileLock::is_held(site.state() + "/run/writer.lock"); }));
  REQUIRE(eventually([&] { return site.status().jobs_size() == 1; }));
  run->signal(SIGSTOP);
  const std::string process = "process " + std::to_string(run->id()) + " (`primeherd count 2e15 1e16";
  const auto pause = site.start("pause 1");
  const auto serve = site.start("serve --listen 127.0.0.1:0");
  check_refused(site.run("status"), 1, process);
  require_says(*pause, process);
  require_says(*serve, "is stopped; `fg` or `kill -CONT");
  run->signal(SIGCONT);
  CHECK(pause->wait().status == 0);
}

TEST_CASE("`submit` estimates for the workers that are connected") {
  Site site;
  CHECK(mentions(site.run("submit count 1e15 2e15").err, "of work for one core. No worker is connected."));
  site.answer("cancel 1");
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  require_says(*worker, "Connected");
  CHECK(mentions(site.run("submit count 1e15 2e15").err, "on the 1 worker now connected"));
}
