// Who gets which task, and when. Unless a case says otherwise, a worker counts 100 integers a second.

#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"
#include "tests/toy/kind/toy_kind.hpp"

using namespace primeherd;
using namespace primeherd::simulation;
using Catch::Matchers::WithinAbs;
using Catch::Matchers::WithinRel;

namespace {

constexpr u128 kAdaptive = 0;

JobId submit_unchecked(World& world, u128 width, u128 task_size, u128 first = kOpenCountry) {
  return world.submit(count_order(first, width, task_size, Verify::none));
}

bool is_told_to_drop(World& world, const Worker& worker, const Assignment& task, double fraction) {
  return world.call(worker, {.kind = Request::Kind::heartbeat, .lease = task.lease, .fraction = fraction})
      .drop;
}

}  // namespace

TEST_CASE("a short job does not wait for a long one") {
  World world;
  world.add({"ann"});
  const JobId long_job = submit_unchecked(world, 2'000'000, kAdaptive);
  world.run_for(Seconds{500});
  const JobId short_job = submit_unchecked(world, 500, kAdaptive, 1'100'000);
  world.run_for(Seconds{45});  // the rest of the task in hand, and its own 5 s
  CHECK(is_all_right(world, short_job));
  CHECK(world.job(long_job).state == Job::State::running);
}

TEST_CASE("jobs share the workers evenly, whatever their ages and the sizes of their tasks") {
  World world({.over_the_wire = false});
  for (const char* name : {"ann", "bob", "cyd"}) world.add({name});
  const JobId old_job = submit_unchecked(world, 2'000'000, 500);
  world.run_for(Seconds{300});
  const u128 head_start = world.lane(old_job).frontier;
  const JobId new_job = submit_unchecked(world, 900'000, 4000, 1'100'000);
  world.run_for(Seconds{600});
  CHECK_THAT(static_cast<double>(world.lane(old_job).frontier - head_start),
             WithinRel(static_cast<double>(world.lane(new_job).frontier - 1'100'000), 0.1));
}

TEST_CASE("jobs share the workers in proportion to their priorities, which may change") {
  World world({.over_the_wire = false});
  for (const char* name : {"ann", "bob", "cyd"}) world.add({name});
  const JobId first = submit_unchecked(world, 2'000'000, 500);
  const JobId second = submit_unchecked(world, 900'000, 1000, 1'100'000);
  for (const std::uint32_t priority : {3U, 1U}) {
    world.act([&](Herd& herd) { herd.scheduler().change(second, "", priority); });
    const std::array before{world.lane(first).frontier, world.lane(second).frontier};
    world.run_for(Seconds{600});
    CHECK_THAT(static_cast<double>(world.lane(second).frontier - before[1]),
               WithinRel(priority * static_cast<double>(world.lane(first).frontier - before[0]), 0.1));
  }
}

TEST_CASE("tasks grow to about 30 s of the worker that asks") {
  World world;
  const std::array workers{&world.add({"slow", false, 0.1}), &world.add({"usual"}),
                           &world.add({"fast", false, 100})};
  submit_unchecked(world, power(10, 9), kAdaptive, power(10, 10));
  world.run_for(Seconds{200});
  for (const Worker* worker : workers) {
    INFO(worker->invite);
    CHECK(worker->finished.front().duration.count() <= 25);
    CHECK_THAT(worker->finished.back().duration.count(), WithinAbs(30, 7.5));
  }
}

TEST_CASE("a job that is narrower than the kernel's efficient width is still shared") {
  Setting setting;
  setting.policy.efficient_width = [](const TaskKind&, u128, std::uint64_t) { return u128{8000}; };
  World world(setting);
  const std::array workers{&world.add({"ann"}), &world.add({"bob"})};
  const JobId job = submit_unchecked(world, 8000, kAdaptive);
  world.run_for(Seconds{60});  // one alone needs 80 s
  CHECK(is_all_right(world, job));
  for (const Worker* worker : workers) CHECK(worker->finished.size() >= 2);
}

TEST_CASE("a worker with a time limit gets only tasks that it can finish") {
  World world;
  const Worker& worker = world.add({.invite = "batch", .time_limit = Seconds{100}});
  const JobId job = submit_unchecked(world, 1'000'000, kAdaptive);
  world.run_for(Seconds{110});
  CHECK(world.core().queue.tasks(job).empty());
  CHECK_FALSE(worker.current);
  CHECK(integers_counted(world) >= 9000);
}

TEST_CASE("a slow newcomer with a time limit loses no task to its job's task size") {
  // On a reference core the first would take 90 s of the 100, and the second 600 s.
  const unsigned task_size = GENERATE(9000U, 60'000U);
  const bool is_handed_back = GENERATE(false, true);
  CAPTURE(task_size, is_handed_back);
  World world;
  submit_unchecked(world, 1'000'000, task_size);
  if (is_handed_back) {
    const Worker& gone = add_by_hand(world, "lab", true);
    REQUIRE(ask_for_task(world, gone).value().work.interval.width() == task_size);
    world.call(gone, {Request::Kind::leave});
  }
  world.add({.invite = "batch", .trusted = true, .speed = 0.2, .time_limit = Seconds{100}});
  world.run_for(Seconds{110});
  CHECK(integers_counted(world) >= 1800);
}

TEST_CASE("a worker whose task outlasted its lease is not taken for a quick one") {
  World world;
  submit_unchecked(world, 1'000'000, kAdaptive);
  const Worker& worker = add_by_hand(world, "batch", true);
  const Assignment first = ask_for_task(world, worker).value();
  world.run_for(Seconds{2});
  hand_in(world, worker, honest_claim(first));
  // Its machine is busy with other work, so it shows no progress for longer than a lease.
  const Assignment last = ask_for_task(world, worker).value();
  world.run_for(Seconds{108});
  REQUIRE(hand_in(world, worker, honest_claim(last)).outcome == Receipt::Outcome::accepted);
  const Assignment next = world.call(worker, {Request::Kind::ask, Seconds{27}}).task.value();
  CHECK(next.work.interval.width() * 108 <= last.work.interval.width() * 27);
}

TEST_CASE("a worker with little time left does not trust its speed at other tasks") {
  World world;
  const JobId quick = submit_unchecked(world, 1'000'000, kAdaptive);
  const Worker& worker = add_by_hand(world, "batch", true);
  for (int round = 0; round < 4; ++round) {
    const Assignment task = ask_for_task(world, worker).value();
    world.run_for(world.core().cost(task.work));
    hand_in(world, worker, honest_claim(task));
  }
  world.act([&](Herd& herd) { herd.scheduler().cancel(quick); });
  world.submit(toy_order({0, 1'000'000}));
  CHECK(world.core().cost(world.call(worker, {Request::Kind::ask, Seconds{27}}).task.value().work) <=
        Seconds{27} / 8);
}

TEST_CASE("near the end, an idle worker repeats a straggler") {
  World world;
  const Worker& slow = world.add({"slow", false, 0.001});
  const JobId job = submit_unchecked(world, 30'000, 3000);
  world.run_for(Seconds{5});
  world.add({"quick"});
  world.finish(Seconds{320});
  CHECK(is_all_right(world, job));
  world.run_for(Seconds{5});
  CHECK(slow.finished.empty());
  CHECK_FALSE(slow.current);
}

TEST_CASE("a task that lasts fifty leases is not handed out again while it makes progress") {
  World world;
  world.add({"ann"});
  world.add({"bob"});
  const JobId job = submit_unchecked(world, 300'000, 300'000);
  world.run_for(Seconds{1500});
  if (GENERATE(false, true)) world.crash();
  world.finish();
  CHECK(world.job(job).retries == 0);
}

TEST_CASE("a lease ends with silence, or with heartbeats that bring no progress") {
  World world;
  const Worker& ann = add_by_hand(world, "ann");
  const Worker& bob = add_by_hand(world, "bob");
  const JobId job = submit_unchecked(world, 30'000, 3000);
  const Assignment task = ask_for_task(world, ann).value();
  const std::optional<double> fraction = GENERATE(as<std::optional<double>>(), std::nullopt, 0.5, 2.0);
  for (int second = 0; second < 70; second += 5) {
    if (second <= 60) CHECK(world.core().leases.active_count(job) == 1);
    if (fraction) CHECK_FALSE(is_told_to_drop(world, ann, task, *fraction));
    world.run_for(Seconds{5});
  }
  CHECK(world.core().leases.active_count(job) == 0);
  const Assignment again = ask_for_task(world, bob).value();
  CHECK(again.work == task.work);

  // The late result is used, since it is still needed.
  CHECK(hand_in(world, ann, honest_claim(task)).outcome == Receipt::Outcome::accepted);
  CHECK(is_told_to_drop(world, bob, again, 0.5));
  CHECK(hand_in(world, bob, honest_claim(again)).outcome == Receipt::Outcome::unneeded);
  CHECK(world.job(job).tasks_done == 1);
}

TEST_CASE("a worker that missed its task gets the same again, also after a restart") {
  World world;
  const Worker& ann = add_by_hand(world, "ann");
  submit_unchecked(world, 30'000, 3000);
  const LeaseId lease = ask_for_task(world, ann).value().lease;
  CHECK(ask_for_task(world, ann).value().lease == lease);
  world.crash();
  CHECK(ask_for_task(world, ann).value().lease == lease);
}

TEST_CASE("a paused job takes results but gives no tasks, and a cancelled one calls its tasks off") {
  World world;
  const Worker& ann = add_by_hand(world, "ann");
  const JobId job = submit_unchecked(world, 30'000, 3000);
  const Assignment first = ask_for_task(world, ann).value();
  world.act([job](Herd& herd) { herd.scheduler().pause(job); });
  CHECK(hand_in(world, ann, honest_claim(first)).outcome == Receipt::Outcome::accepted);
  CHECK_FALSE(ask_for_task(world, ann));
  world.act([job](Herd& herd) { herd.scheduler().resume(job); });
  const Assignment second = ask_for_task(world, ann).value();
  world.act([job](Herd& herd) { herd.scheduler().cancel(job); });
  CHECK(is_told_to_drop(world, ann, second, 0.5));
  CHECK_FALSE(ask_for_task(world, ann));
}

TEST_CASE("one invite has a limited number of workers") {
  Policy policy = toy_policy();
  policy.workers_per_invite = 2;
  World world({.policy = policy});
  const Worker& first = add_by_hand(world, "club");
  const Worker& third = add_by_hand(world, "club");
  CHECK_FALSE(world.call(first, {}).refusal);
  CHECK_FALSE(world.call(add_by_hand(world, "club"), {}).refusal);
  CHECK(world.call(third, {}).refusal.value().text ==
        "one invite may have at most 2 workers; ask for another");
  CHECK_FALSE(world.call(add_by_hand(world, "other"), {}).refusal);
  world.call(first, {Request::Kind::leave});
  CHECK_FALSE(world.call(third, {}).refusal);
}

TEST_CASE("what was done before a restart does not count as speed after it") {
  World world;
  for (const char* name : {"ann", "bob"}) world.add({name, true});
  const JobId job = submit_unchecked(world, 1'000'000, 100'000);
  world.run_for(Seconds{500});
  world.crash();
  world.run_for(Seconds{40});
  CHECK_THAT(shown(world, job).integers_per_second(), WithinRel(200, 0.1));
}

TEST_CASE("the time left is within 10% from a fifth of the way on, though the sieve slows with height") {
  // The kernel's own cost model, with two workers that need about five minutes.
  const u128 width = GENERATE(power(10, 13), power(10, 15), power(10, 17));
  const u128 first = power(10, 10);
  Seconds compute{0};
  for (u128 part = 0; part < 100; ++part)
    compute += sieve_work({first + part * width / 100, first + (part + 1) * width / 100}).cost();
  World world({.policy = Policy{}, .over_the_wire = false, .beat = Seconds{1}});
  for (const char* name : {"ann", "bob"}) world.add({name, true, compute.count() / 600});
  const JobId job = submit_unchecked(world, width, kAdaptive, first);

  std::map<double, double> forecasts;
  while (!world.job(job).is_over()) {
    forecasts[world.now().count()] = shown(world, job).seconds_left();
    world.run_for(Seconds{1});
  }
  const double end = world.now().count();
  for (const auto& [time, forecast] : forecasts) {
    CAPTURE(width, time, end);
    // The last task cannot be divided, so the forecast is a few seconds short to the end.
    if (time >= end / 5) CHECK_THAT(forecast, WithinAbs(end - time, std::max((end - time) / 10, 5.0)));
  }
}
