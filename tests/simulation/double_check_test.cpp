// Who computes the two runs of a double check, and what one slip in them costs.

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "tests/simulation/ends_right.hpp"
#include "tests/simulation/harness/slip.hpp"

using namespace primeherd;
using namespace primeherd::simulation;

namespace {

constexpr u128 kChecked = 3'000'000;

/// Each run has about 60 tasks, and the sieve between them is short, as it is at real heights.
Setting two_long_runs() {
  Policy policy = toy_policy();
  policy.first_task = policy.usual_task = Seconds{6};
  policy.cost = [cost = policy.cost](const Work& work, std::uint64_t memory) {
    return cost(work, memory) / (is_sieved(work) ? 100 : 1);
  };
  return {.policy = policy, .over_the_wire = false};
}

std::function<unsigned(unsigned)> slip_at(unsigned result) {
  return [result](unsigned nth) { return nth == result ? 1U : 0U; };
}

/// The same mistake in the first task of D in each run, so that the totals agree if one machine does both.
OutputPtr wrong_start_of_d(const Work& work, const Output& output, unsigned /*nth*/) {
  const auto* task = dynamic_cast<const TermTask*>(work.kind.get());
  const bool is_it = task != nullptr && task->term == combinatorial::Term::kD &&
                     work.interval.begin == combinatorial::extent(task->count, task->term).begin;
  return is_it ? with_error(output, 1) : nullptr;
}

JobReport report_on(const World& world, JobId job) { return report_of(world.books(), world.job(job)); }

}  // namespace

TEST_CASE("the herd finds a slip, the referee computes one slice, and the search ends there") {
  World world(two_long_runs());
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .error = slip_at(1)});
  for (int others = 0; others < 3; ++others) world.add({"lab", true});
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  world.run_until([&] { return was_announced(world, "Tasks are repeated, because the two runs give"); });
  CHECK(shown(world, job).stall() == "repeating");
  CHECK(shown(world, job).why().starts_with("looking for a wrong task, because the two runs give"));
  if (GENERATE(false, true)) world.crash();

  check_ends_right(world, job);
  CHECK(world.is_suspended(faulty));
  const Rework rework = rework_of(world, job);
  CHECK(rework.whole_by_coordinator == 0);
  CHECK(rework.slices == 1);
  CHECK(rework.repeated < rework.tasks / 4);
}

TEST_CASE("an impossible result late in a double check costs its task, and not all the work of its machine") {
  World world(two_long_runs());
  const auto tamper = [](const Work&, const Output& output, unsigned nth) {
    return nth == 15 ? made_impossible(output) : nullptr;
  };
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .tamper = tamper});
  for (int others = 0; others < 3; ++others) world.add({"lab", true});
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  check_ends_right(world, job);
  CHECK(world.is_suspended(faulty));
  CHECK(rework_of(world, job).repeated == 1);
}

TEST_CASE("a machine that makes the same mistake in both runs is given only one of them") {
  World world(two_long_runs());
  // It is the quicker, so it would get to the second run first.
  const Worker& faulty =
      world.add({.invite = "lab", .trusted = true, .speed = 4, .tamper = wrong_start_of_d});
  Worker& other = world.add({"lab", true});
  other.online = false;
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  world.run_until([&] { return faulty.lies == 1; });
  other.online = true;
  if (GENERATE(false, true)) {
    world.run_until([&] { return world.job(job).lanes.at(5).is_settled(); });
    world.crash();
  }
  check_ends_right(world, job);
  CHECK(world.is_suspended(faulty));
}

TEST_CASE("a double check says whether its runs were on different machines") {
  World world(two_long_runs());
  const int machines = GENERATE(1, 2, 5);
  for (int added = 0; added < machines; ++added) world.add({"lab", true, 1 + 0.5 * added});
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  check_ends_right(world, job);
  CHECK(rework_of(world, job).repeated == 0);
  CHECK(report_on(world, job).checks.are_runs_apart == (machines > 1));
  CHECK(report_on(world, job).notes.size() == (machines > 1 ? 0 : 1));
  CHECK(shown(world, job).checked().runs_apart() == (machines > 1));
  CHECK(checks_of(world.herd().checkpoints().find(kChecked).value()).value().are_runs_apart ==
        (machines > 1));
}

TEST_CASE("a run is not kept for a machine that has gone, is stuck or is far slower") {
  World world(two_long_runs());
  world.add({"lab", true});
  Worker& other = world.add({"lab", true});
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  world.run_until([&] { return other.finished.size() == 2; });
  SECTION("gone") { other.online = false; }
  SECTION("stuck") { other.hoarding = Hoarding::without_progress; }
  SECTION("slower") { other.speed = 0.02; }
  check_ends_right(world, job, Seconds{1500});
  CHECK(report_on(world, job).checks.are_runs_apart == false);
}

TEST_CASE("totals that come to agree are not believed of a machine that is wrong all through both runs") {
  World world(two_long_runs());
  // The second run has more errors, so the totals agree for a moment while they are being mended.
  const auto tamper = [](const Work& work, const Output& output, unsigned nth) -> OutputPtr {
    const auto* task = dynamic_cast<const TermTask*>(work.kind.get());
    return task != nullptr && task->term == combinatorial::Term::kD && (nth >= 2) ? with_error(output, 1)
                                                                                  : nullptr;
  };
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .tamper = tamper});
  const JobId job = world.submit(combinatorial_order(kChecked, true));
  world.run_until([&] { return was_announced(world, "Tasks are repeated"); });
  for (int others = 0; others < 2; ++others) world.add({"attic", true});
  check_ends_right(world, job);
  CHECK(world.is_suspended(faulty));
}

TEST_CASE("a finished double check whose runs were apart stands when one of its machines is suspended") {
  World world(two_long_runs());
  Worker& faulty = world.add({"lab", true});
  world.add({"lab", true});
  const JobId job = run(world, combinatorial_order(kChecked, true));
  faulty.tamper = [](const Work&, const Output& output, unsigned) { return made_impossible(output); };
  run(world, count_order(kOpenCountry, 20'000, 1000));
  REQUIRE(world.is_suspended(faulty));
  CHECK(is_all_right(world, job));
  CHECK(rework_of(world, job).repeated == 0);
  CHECK(standing_at(world, kChecked) == "confirmed");
}

TEST_CASE("a count that a double check contradicts is searched by the herd, until its fault is found") {
  World world(two_long_runs());
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .error = slip_at(1)});
  for (int others = 0; others < 3; ++others) world.add({"lab", true});
  const JobId once = run(world, combinatorial_order(kChecked));
  REQUIRE(standing_at(world, kChecked) == "confirmed and wrong");
  const JobId twice = world.submit(combinatorial_order(kChecked, true));
  check_ends_right(world, twice);
  CHECK(is_all_right(world, once));
  CHECK(world.is_suspended(faulty));
  CHECK(standing_at(world, kChecked) == "confirmed");
  CHECK(rework_of(world, twice).repeated == 0);
  CHECK(rework_of(world, once).whole_by_coordinator == 0);
}
