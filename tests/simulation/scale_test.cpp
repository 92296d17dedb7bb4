// What goes wrong only with many tasks, many jobs or much time. The coordinator's own time is counted in
// queries.

#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

using namespace primeherd;
using namespace primeherd::simulation;
using Catch::Matchers::WithinRel;

namespace {

/// Beyond the table of primes, where simulated workers agree on invented counts.
constexpr u128 kFar = power(10, 10) + 1;

Setting large(Policy policy = toy_policy()) {
  return {.point_cost = kTooExpensive,
          .policy = std::move(policy),
          .over_the_wire = false,
          .checks_every_step = false};
}

}  // namespace

TEST_CASE("a task that fits no worker's time limit is split, whatever its job's task size") {
  World world;
  const JobId job = world.submit(count_order(kOpenCountry, 60'000, 60'000));
  const Worker& gone = add_by_hand(world, "lab", true);
  REQUIRE(ask_for_task(world, gone).value().work.interval.width() == 60'000);
  world.call(gone, {Request::Kind::leave});
  for (int shift = 0; shift < 8; ++shift) {  // the task would take 600 s
    world.add({.invite = "lab", .trusted = true, .time_limit = world.now() + Seconds{100}});
    world.run_for(Seconds{100});
  }
  CHECK(is_all_right(world, job));
}

TEST_CASE("a newcomer that claims 4,096 threads and answers at once gets only small tasks") {
  World world({.point_cost = kTooExpensive, .policy = Policy{}, .referee_speed = 0});
  const Worker& boaster = world.add({.invite = "boaster", .by_hand = true, .threads = 4096});
  world.submit(count_order(power(10, 15) + 1, power(10, 15), 0));
  for (int task = 0; task < 30; ++task) CHECK(do_task(world, boaster).work.cost() < Seconds{30});
}

TEST_CASE("an untrusted machine's tasks grow as its results are confirmed") {
  World world(large());
  const std::array workers{&world.add({"ann", false, 100}), &world.add({"bob", false, 100})};
  world.referee().speed = 100;
  world.submit(count_order(kFar, power(10, 9), 0));
  world.run_for(Seconds{400});
  for (const Worker* worker : workers) {
    CHECK(worker->finished.front().assignment.work.interval.width() <= 2000);
    CHECK(worker->finished.back().duration > Seconds{20});
  }
}

TEST_CASE("redone work is cut afresh for the machines that are there") {
  World world(large());
  Worker& giant = world.add({"giant", true, 1000});
  const JobId job = run(world, count_order(kOpenCountry, 2'000'000, 0));
  REQUIRE(giant.finished.back().assignment.work.interval.width() > 100'000);
  world.act([](Herd& herd) { herd.scheduler().ban("giant", true); });
  std::vector<const Worker*> small;
  for (const char* name : {"ann", "bob", "cyd", "dee", "eve", "fay", "gus", "hal"})
    small.push_back(&world.add({name, true}));
  world.run_for(Seconds{300});
  CHECK(world.job(job).state == Job::State::running);
  for (const Worker* worker : small) {
    CHECK(worker->finished.size() >= 5);
    CHECK(worker->current.value().duration < Seconds{80});
  }
}

TEST_CASE("a herd that outruns the referee's repeats is told so, with the true time left") {
  Policy policy = toy_policy();
  policy.backlog = 8;
  Setting setting = large(policy);
  setting.referee_speed = 1;
  setting.beat = Seconds{3};
  World world(setting);
  for (int i = 0; i < 120; ++i) world.add({"club"});
  const JobId job = world.submit(count_order(kFar, 5000 * 3000, 3000));
  world.run_for(Seconds{2000});
  const view::Job status = shown(world, job);
  CHECK(status.stall() == "slow-repeats");
  CHECK(status.advice() == "put the machines under several invites, or add a --trusted worker");
  const Seconds then = world.now();
  world.finish();
  CHECK_THAT(status.seconds_left(), WithinRel((world.now() - then).count(), 0.25));
}

TEST_CASE("a worker is told that no work is left while its job is only being audited") {
  World world({.point_cost = Seconds{5}, .referee_speed = 0});
  const Worker& lab = add_by_hand(world, "lab", true);
  const JobId job = world.submit(count_order(kOpenCountry, 90'000, 45'000));
  do_task(world, lab);
  do_task(world, lab);
  CHECK(shown(world, job).stall() == "auditing");
  CHECK(world.call(lab, {}).queue_empty);
}

TEST_CASE("uniting many finished jobs takes a few queries for each, and stores no result again") {
  const unsigned jobs = GENERATE(500U, 2000U);
  constexpr u128 kWidth = 100;
  World world(large());
  const Worker& lab = add_by_hand(world, "lab", true);
  for (unsigned i = 0; i < jobs; ++i) {
    world.submit(count_order(kOpenCountry + i * kWidth, kWidth, kWidth));
    do_task(world, lab);
  }
  const std::uint64_t before = world.books().queries();
  const JobId united = run(world, count_order(kOpenCountry, jobs * kWidth, 0));
  CHECK(world.books().queries() - before < 15 * jobs);
  CHECK(world.job(united).reused == jobs * kWidth);
  CHECK(is_all_right(world, united));
  CHECK(world.books().results({united, 0, kOpenCountry}).at(0).origin == JobId{1});
  CHECK(world.core().jobs.loaded().size() < 10);
}

TEST_CASE(
    "a large volunteer's work is redone in small batches, and what a cancelled job leaves is not loaded") {
  constexpr unsigned kTasks = 20'000;
  World world(large());
  const Worker& lab = add_by_hand(world, "lab", true);
  const JobId job = world.submit(count_order(kOpenCountry, kTasks * 50, 50));
  for (unsigned task = 0; task < kTasks; ++task) do_task(world, lab);
  REQUIRE(world.job(job).state == Job::State::done);

  world.act([](Herd& herd) { herd.scheduler().ban("lab", true); });
  CHECK(world.job(job).state == Job::State::running);
  world.run_for(Seconds{0.1});
  world.crash();
  world.run_for(Seconds{10});
  CHECK(world.job(job).tasks_done == 0);
  CHECK(world.books().redos().at(0).tasks == kTasks);
  CHECK(world.largest_batch() < 5000);
  CHECK(world.core().queue.tasks(job).size() <= world.core().open_limit() + 1);

  world.act([job](Herd& herd) { herd.scheduler().cancel(job); });
  world.crash();
  CHECK(world.core().jobs.loaded().empty());
  CHECK(world.core().queue.tasks(job).empty());
}

TEST_CASE("no lease lapses because the coordinator itself was stopped") {
  World world(large());
  for (int i = 0; i < 50; ++i) world.add({"lab", true});
  const JobId job = world.submit(count_order(kFar, 50 * 30'000, 30'000));
  world.run_for(Seconds{20});
  world.freeze(Seconds{GENERATE(60, 200)});
  world.finish();
  CHECK(world.job(job).retries == 0);
  CHECK_FALSE(was_announced(world, "another worker"));
  CHECK_FALSE(was_announced(world, "go to others"));
}

TEST_CASE("many lapses at once make one event") {
  World world(large());
  std::vector<Worker*> workers;
  workers.reserve(50);
  for (int i = 0; i < 50; ++i) workers.push_back(&world.add({"lab", true}));
  world.submit(count_order(kFar, 50 * 30'000, 30'000));
  world.run_for(Seconds{20});
  for (Worker* worker : workers) worker->online = false;
  world.run_for(Seconds{100});
  CHECK(was_announced(world, "workers made no progress"));
  CHECK(world.books().events(std::nullopt, 100).size() < 6);
}

TEST_CASE("a herd of many untrusted invites that outruns the referee is not told to make more") {
  Setting setting = large();
  setting.referee_speed = 0.2;
  World world(setting);
  for (int i = 0; i < 100; ++i) world.add({"stranger " + std::to_string(i)});
  const JobId job = world.submit(count_order(kFar, 5000 * 3000, 3000));
  world.run_for(Seconds{100});
  CHECK(shown(world, job).stall() == "slow-repeats");
  CHECK(shown(world, job).advice() == "add a --trusted worker");
}
