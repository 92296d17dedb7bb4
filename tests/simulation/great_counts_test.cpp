// Counts of 1e26 and 1e30 under the real cost model. Their sums are invented, so they stop before their
// answer.

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::simulation {
namespace {

using combinatorial::Term;

constexpr std::uint64_t kGiB = std::uint64_t{1} << 30;
constexpr Seconds kHour{3600};

Setting real_costs() {
  return {.policy = {}, .over_the_wire = false, .referee_speed = 0, .checks_every_step = false};
}

JobId submit_great_count(World& world, unsigned exponent, std::uint64_t memory_bytes) {
  return world.submit(
      {.kind = CountJob::kName, .details = CountJob::for_answer(power(10, exponent), memory_bytes, false)});
}

Worker& add_machine(World& world, unsigned threads, std::uint64_t memory_bytes) {
  return world.add(
      {.invite = "lab", .trusted = true, .by_hand = true, .threads = threads, .memory_bytes = memory_bytes});
}

Term term_of(const Work& work) { return dynamic_cast<const TermTask&>(*work.kind).term; }

double start_up_share(const Work& work, const Worker& worker) {
  return 1 - work.kind->weight(work.interval) / work.cost(worker.memory_bytes).count();
}

/// Lets the task take the time that the model gives it, and hands it in.
void work_on(World& world, const Worker& worker, const Assignment& task) {
  world.run_for(task.work.cost(worker.memory_bytes) / worker.threads);
  const Receipt receipt = hand_in(world, worker, honest_claim(task));
  INFO(receipt.reason);
  REQUIRE(receipt.outcome == Receipt::Outcome::accepted);
}

/// Leases outlast any task, and time passes in few steps.
Setting patient() {
  Setting setting = real_costs();
  setting.policy.lease_time = 1000 * kHour;
  setting.beat = kHour;
  return setting;
}

TEST_CASE("no machine gets a task that is mostly start-up while other work suits it") {
  const unsigned exponent = GENERATE(26U, 29U, 30U);
  const unsigned threads = GENERATE(1U, 4U);
  World world(patient());
  submit_great_count(world, exponent, 2 * kGiB);
  const Worker& worker = add_machine(world, threads, 2 * kGiB);
  for (int round = 0; round < 12; ++round) {
    const Assignment task = ask_for_task(world, worker).value();
    CAPTURE(exponent, threads, round, to_string(task.work));
    const Seconds time = task.work.cost(worker.memory_bytes) / threads;
    CHECK((start_up_share(task.work, worker) < 0.25 || time < Seconds{30}));
    CHECK(time < 6 * kHour);
    work_on(world, worker, task);
  }
}

TEST_CASE("at 1e30 a large machine takes D, and a small one leaves it alone") {
  World world(patient());
  submit_great_count(world, 30, 16 * kGiB);
  const Worker& large = add_machine(world, 32, 64 * kGiB);
  // The leaves set in slowly, so D's very first tasks are short.
  for (Seconds time{0}; time < kHour / 4;) {
    const Assignment task = ask_for_task(world, large).value();
    REQUIRE(term_of(task.work) == Term::kD);
    time = task.work.cost(large.memory_bytes) / large.threads;
    work_on(world, large, task);
  }
  CHECK(term_of(ask_for_task(world, add_machine(world, 1, kGiB)).value().work) != Term::kD);
}

TEST_CASE("the dispatcher cuts the tasks that the forecast times") {
  World world(patient());
  submit_great_count(world, 26, 2 * kGiB);
  const Worker& worker = add_machine(world, 1, 2 * kGiB);
  for (int round = 0; round < 12; ++round) {
    const Assignment task = ask_for_task(world, worker).value();
    const auto& kind = dynamic_cast<const TermTask&>(*task.work.kind);
    const u128 begin = task.work.interval.begin;
    const Interval usual{begin, combinatorial::CostModel(kind.count)
                                    .task_end(kind.term, begin, worker.memory_bytes, kUsualTaskSeconds)};
    CAPTURE(round, to_string(task.work));
    // The first ones are shorter.
    if (round >= 5)
      CHECK(std::abs(std::log(kind.weight(task.work.interval) / kind.weight(usual))) < std::log(2));
    work_on(world, worker, task);
  }
}

TEST_CASE("status says so when no work suits the machines") {
  // Tasks that are quick to start are so long here that one machine soon has done them all.
  Setting setting = patient();
  setting.policy.usual_task = setting.policy.first_task = setting.policy.longest_task = 2000 * kHour;
  setting.policy.usual_stay = 1e5 * kHour;
  setting.policy.lease_time = 1e5 * kHour;
  setting.beat = 500 * kHour;
  setting.policy.most_waste = 0.2;
  World world(setting);
  const JobId job = submit_great_count(world, 30, 16 * kGiB);
  const Worker& worker = add_machine(world, 1, kGiB / 4);
  for (int round = 0; round < 200 && !was_announced(world, "no work that is left suits"); ++round) {
    CHECK(shown(world, job).stall() != "unsuited-workers");
    const Assignment task = ask_for_task(world, worker).value();
    if (shown(world, job).stall() == "unsuited-workers") {
      CHECK(start_up_share(task.work, worker) > 0.15);
      CHECK(world.job(job).lanes.back().is_settled());
      break;
    }
    work_on(world, worker, task);
  }
  CHECK(was_announced(world, "no work that is left suits"));
  CHECK(shown(world, job).stall() == "unsuited-workers");
}

TEST_CASE("the estimate of a count includes every task's tables, and the passes of a small budget") {
  const auto estimate = [](std::uint64_t memory_bytes) {
    Seconds cost{0};
    double work = 0;
    for (const LanePlan& lane : Run(power(10, 25), memory_bytes, Seconds{0}).lanes()) {
      cost += lane.work.cost(memory_bytes);
      work += lane.work.kind->weight(lane.work.interval);
    }
    CHECK(cost.count() > 1.02 * work);
    return cost;
  };
  CHECK(estimate(kGiB / 4) > 1.01 * estimate(9 * kGiB));
}

TEST_CASE("1,000 unequal machines that come and go on 1e30 spend 85% of their time usefully") {
  // Longer beats and tasks than the real ones keep the simulation short. They only add to what a departure
  // loses.
  Setting setting = real_costs();
  setting.beat = Seconds{300};
  setting.policy.lease_time = Seconds{900};
  setting.policy.usual_task = Seconds{900};
  World world(setting);
  const JobId job = submit_great_count(world, 30, 8 * kGiB);

  // In seconds of a reference core, from each machine's arrivals and departures so far.
  double offered = 0;
  double speed_online = 0;
  Seconds counted_to{0};
  const auto count_offered = [&](double change) {
    offered += speed_online * (world.now() - counted_to).count();
    counted_to = world.now();
    speed_online += change;
  };
  const auto a_while = [&](Seconds mean) { return world.now() - mean * std::log(1 - world.draw()); };
  // A machine stays for a day and is away for 8 hours, on average. Half of the time it leaves without a word.
  const std::function<void(Worker&)> arrive = [&](Worker& worker) {
    worker.online = true;
    count_offered(worker.speed);
    world.at(a_while(24 * kHour), [&] {
      if (world.chance(0.5)) world.call(worker, {Request::Kind::leave});
      worker.online = false;
      worker.restart();
      count_offered(-worker.speed);
      world.at(a_while(8 * kHour), [&] { arrive(worker); });
    });
  };
  for (int i = 0; i < 1000; ++i) {
    const unsigned threads = 1U << (world.draw(0, 4) + world.draw(0, 3));
    arrive(world.add({.invite = "lab",
                      .trusted = true,
                      .speed = threads * (0.3 + 0.7 * world.draw()),
                      .threads = threads,
                      .memory_bytes = std::max(kGiB, threads * kGiB / 2 << world.draw(0, 3))}));
  }

  const auto is_settled = [&] { return std::ranges::all_of(world.job(job).lanes, &Lane::is_settled); };
  world.run_until(is_settled, 100 * kHour);
  count_offered(0);
  double useful = 0;
  for (const LanePlan& lane : Run(power(10, 30), 8 * kGiB, Seconds{0}).lanes())
    useful += lane.work.kind->weight(lane.work.interval);
  CAPTURE(world.now() / kHour);
  CHECK(useful / offered >= 0.85);
}

}  // namespace
}  // namespace primeherd::simulation
