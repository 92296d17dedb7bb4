// Audits, the checkpoints that jobs rest on and leave behind, and the reuse of results.

#include "common/numbers/input_error.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"
#include "tests/toy/kind/toy_kind.hpp"

using namespace primeherd;
using namespace primeherd::simulation;
using Origin = Checkpoint::Origin;

namespace {

constexpr u128 kTask = 3000;
/// Three marks with no built-in checkpoint among them.
constexpr u128 kLow = kOpenCountry - 1;
constexpr u128 kMiddle = kLow + 20 * kTask;
constexpr u128 kHigh = kLow + 40 * kTask;

}  // namespace

TEST_CASE("a wrong claimed checkpoint is flagged, and nobody is blamed") {
  const Seconds point_cost = GENERATE(Seconds{1}, kTooExpensive);
  const u128 wrong_at = GENERATE(as<u128>(), kLow, kMiddle, kHigh);
  CAPTURE(point_cost.count(), wrong_at);
  World world({.point_cost = point_cost});
  world.add({"ann"});
  world.add({"bob"});
  add_checkpoint(world, wrong_at, 1);
  add_checkpoint(world, kLow + 10 * kTask, 0, Origin::computed);
  if (wrong_at != kLow) add_checkpoint(world, kLow);

  const JobId job = run(world, pi_order(kHigh, kLow, kTask));
  CHECK(answer_of(world, job) == true_pi(kHigh));
  CHECK(standing_at(world, wrong_at) == "disputed");
  CHECK_FALSE(blames_the_innocent(world));
}

TEST_CASE("a right claim is confirmed by a job that ties it to a solid value") {
  World world;
  world.add({"lab", true});
  add_checkpoint(world, kLow);
  add_checkpoint(world, kMiddle + 7);
  CHECK(standing_at(world, kLow) == "claimed");
  run(world, pi_order(kHigh, kLow, kTask));
  for (const u128 x : {kLow, kMiddle + 7, kHigh}) CHECK(standing_at(world, x) == "confirmed");
}

TEST_CASE("what rests on a claim says so, and goes when the claim is removed") {
  World world({.point_cost = kTooExpensive});
  world.add({"lab", true});
  add_checkpoint(world, kMiddle);
  const JobId down = run(world, pi_order(kLow, kMiddle, kTask));
  run(world, pi_order(kHigh, kMiddle, kTask));
  run(world, pi_order(kHigh + kTask, kHigh, kTask));
  CHECK(answer_of(world, down) == true_pi(kLow));
  CHECK(SieveView(world, down).findings.start_value().value().is_claimed);
  for (const u128 x : {kLow, kHigh, kHigh + kTask}) CHECK(standing_at(world, x) == "claimed");

  SECTION("removed") {
    world.act([](Herd& herd) { CHECK(herd.provenance().remove(kMiddle) == 4); });
    CHECK(world.books().checkpoints_from(0, 10).empty());
    CHECK_FALSE(answer_of(world, down));
  }
  SECTION("confirmed") {
    add_checkpoint(world, kMiddle, 0, Origin::computed);
    for (const u128 x : {kLow, kHigh, kHigh + kTask}) CHECK(standing_at(world, x) == "confirmed");
  }
}

TEST_CASE("a checkpoint that cannot be right is refused") {
  World world;
  add_checkpoint(world, kLow);
  CHECK_THROWS_AS(add_checkpoint(world, kHigh, 5000), InputError);
  CHECK_THROWS_AS(add_checkpoint(world, kLow, 1), InputError);
  CHECK_THROWS_AS(add_checkpoint(world, kLow + 30, 20), InputError);
  CHECK_THROWS_AS(add_checkpoint(world, 1'000'000, 1, Origin::computed), InputError);
  CHECK_THROWS_AS(world.act([](Herd& herd) { herd.provenance().remove(1'000'000); }), InputError);
  CHECK_THROWS_AS(world.submit(pi_order(kHigh, kMiddle, kTask)), InputError);
  CHECK(world.books().checkpoints_from(0, 10).size() == 1);
}

TEST_CASE("only audited, fully replicated or trusted work becomes a checkpoint") {
  const auto leaves_checkpoint = [](Seconds point_cost, Verify verify, bool trusted) {
    World world({.point_cost = point_cost});
    world.add({"ann", trusted});
    add_checkpoint(world, kLow, 0, Origin::computed);
    run(world, pi_order(kHigh, kLow, kTask, verify));
    return standing_at(world, kHigh) == "confirmed";
  };
  CHECK(leaves_checkpoint(Seconds{1}, Verify::automatic, false));
  CHECK(leaves_checkpoint(kTooExpensive, Verify::full, false));
  CHECK(leaves_checkpoint(kTooExpensive, Verify::none, true));
  CHECK_FALSE(leaves_checkpoint(kTooExpensive, Verify::automatic, false));
  CHECK_FALSE(leaves_checkpoint(Seconds{1}, Verify::none, false));
}

TEST_CASE("a finished job is reopened when its worker is caught, and its checkpoints go and come back") {
  World world({.point_cost = kTooExpensive});
  Worker& faulty = world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  const JobId first = run(world, pi_order(kMiddle, kLow, kTask));
  faulty.online = false;
  Worker& sound = world.add({"lab", true});
  const JobId heir = run(world, pi_order(kHigh, kMiddle, kTask));
  REQUIRE(standing_at(world, kHigh) == "confirmed and wrong");

  sound.online = false;
  faulty.online = true;
  faulty.lie = lie_at(kHigh + 1);
  world.submit(count_order(kHigh + 1, kTask, kTask, Verify::full));
  world.run_until([&] { return world.is_suspended(faulty); });
  CHECK(world.job(first).state == Job::State::running);
  CHECK(status_of(world.herd(), {}, first, false).jobs(0).notice().ends_with("answer is withdrawn"));
  CHECK(standing_at(world, kMiddle) == "none");
  CHECK(standing_at(world, kHigh) == "none");
  CHECK_FALSE(answer_of(world, heir));

  sound.online = true;
  world.finish();
  CHECK(answer_of(world, first) == true_pi(kMiddle));
  CHECK(answer_of(world, heir) == true_pi(kHigh));
  CHECK(standing_at(world, kMiddle) == "confirmed");
  CHECK(standing_at(world, kHigh) == "confirmed");
}

TEST_CASE("a finished job is reopened when a combinatorial count contradicts its checkpoint") {
  World world({.point_cost = Seconds{15}});  // too expensive for the first job, but not for the second
  const Worker& faulty = world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  const JobId first = run(world, pi_order(kMiddle, kLow, kTask));
  REQUIRE(standing_at(world, kMiddle) == "confirmed and wrong");
  world.add({"lab", true});

  SECTION("by `checkpoint compute`") { add_checkpoint(world, kMiddle, 0, Origin::computed); }
  SECTION("in the audit of another job") { world.submit(pi_order(kMiddle + 100 * kTask, kMiddle, kTask)); }
  world.finish();
  CHECK(answer_of(world, first) == true_pi(kMiddle));
  CHECK(standing_at(world, kMiddle) == "confirmed");
  CHECK(world.is_suspended(faulty));
  CHECK_FALSE(blames_the_innocent(world));
}

TEST_CASE("a wrong claim that agrees with a wrong result hides neither") {
  World world({.point_cost = kTooExpensive});
  const Worker& faulty = world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  add_checkpoint(world, kMiddle, 1);
  add_checkpoint(world, kHigh, 0, Origin::computed);
  const JobId job = world.submit(count_order(kLow + 1, kHigh - kLow, kTask));
  world.run_for(Seconds{5});
  world.add({"attic", true});
  world.finish();
  CHECK(is_all_right(world, job));
  CHECK(standing_at(world, kMiddle) == "disputed");
  CHECK(world.is_suspended(faulty));
}

TEST_CASE("an end is still audited if its checkpoint is removed while the job runs") {
  World world;
  const Worker& faulty = world.add({"lab", true, 1, lie_at(kMiddle)});
  add_checkpoint(world, kMiddle);
  const JobId job = world.submit(count_order(kLow + 1, kMiddle - kLow, kTask));
  world.act([](Herd& herd) { herd.provenance().remove(kMiddle); });
  world.run_until([&] { return faulty.lies > 0; });
  world.add({"attic", true});
  world.finish();
  CHECK(is_all_right(world, job));
}

TEST_CASE("a long job is audited as it goes, within 2% of its compute") {
  constexpr u128 kWidth = 600 * kTask;
  const Seconds point_cost = GENERATE(Seconds{0.4}, Seconds{16});
  World world({.point_cost = point_cost, .over_the_wire = false, .checks_every_step = false});
  const bool is_faulty = GENERATE(false, true);
  const Worker& first = world.add({"lab", true, 10, is_faulty ? lie_at(kOpenCountry) : Lie()});
  const JobId job = world.submit(count_order(kOpenCountry, kWidth, kTask));
  world.run_until([&] { return world.lane(job).frontier > kLow + kWidth / 2 || world.is_suspended(first); });
  CHECK(world.is_suspended(first) == is_faulty);
  if (is_faulty) return;
  CHECK(audited_span(world, job).width() >= kWidth / 5);
  world.finish();
  CHECK(audited_span(world, job).width() == kWidth);
  CHECK(points_counted(world) * point_cost <= 0.02 * world.core().cost(sieve_work(world.lane(job).range)));
}

TEST_CASE("stored results are reused, so that only the new half is sieved") {
  World world;
  world.add({"lab", true});
  run(world, pi_order(60'000, 0, kTask));
  const JobId second = run(world, pi_order(120'000, 0, kTask));
  CHECK(answer_of(world, second) == true_pi(120'000));
  CHECK(world.job(second).reused == 60'000);
  CHECK(integers_counted(world) == 120'000);

  SECTION("and --verify full repeats what it reuses") {
    const JobId full = run(world, pi_order(60'000, 0, kTask, Verify::full));
    CHECK(world.lane(full).replicated == 60'000);
    CHECK(integers_counted(world) == 180'000);
  }
}

TEST_CASE("a job carries on when the results that it waits to reuse are settled again") {
  World world({.point_cost = kTooExpensive});
  const Worker& ann = add_by_hand(world, "ann", true);
  const Worker& bob = add_by_hand(world, "bob", true);
  const JobId donor = world.submit(count_order(kLow + 1 + 2 * kTask, kTask, kTask));
  do_task(world, ann);
  const JobId job = world.submit(count_order(kLow + 1, 3 * kTask, 2 * kTask));
  const Assignment own_part = ask_for_task(world, bob).value();
  world.act([](Herd& herd) { herd.scheduler().ban("ann", true); });
  const Worker& cyd = add_by_hand(world, "cyd", true);
  const Assignment again = ask_for_task(world, cyd).value();
  REQUIRE(again.job == donor);
  hand_in(world, bob, honest_claim(own_part));
  hand_in(world, cyd, honest_claim(again));
  world.add({"bob", true});
  world.finish(Seconds{100});
  CHECK(is_all_right(world, job));
}

TEST_CASE("a checkpoint does not vouch for the reused results that it came from, however indirectly") {
  World world({.point_cost = kTooExpensive});
  world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  run(world, pi_order(kMiddle, kLow, kTask));
  run(world, table_order(kMiddle, kHigh, kTask, kTask));
  REQUIRE(standing_at(world, kHigh) == "confirmed and wrong");
  const JobId job = run(world, count_order(kLow + 1, kHigh - kLow, kTask));
  CHECK(world.job(job).reused == kMiddle - kLow);
  CHECK(audited_span(world, job).empty());
}

TEST_CASE("a count that an honest job has disproved never comes back") {
  World world({.point_cost = kTooExpensive});
  const bool is_league = GENERATE(false, true);
  const Verify verify = is_league ? Verify::full : Verify::automatic;
  std::vector liars{&world.add({"ann", !is_league})};
  if (is_league) liars.push_back(&world.add({"bob"}));
  run(world, toy_order({0, 100 * kTask}, kTask));  // so that they are past their probation
  add_checkpoint(world, kLow, 0, Origin::computed);
  for (Worker* liar : liars) liar->lie = lie_at(kLow + 5 * kTask);
  const JobId first = run(world, pi_order(kMiddle, kLow, kTask, verify));
  REQUIRE(answer_of(world, first) == true_pi(kMiddle) + 1);

  for (Worker* liar : liars) liar->online = false;
  world.add({"cyd", true});
  world.submit(table_order(kLow, kMiddle, 5 * kTask, kTask));
  world.run_until([&] { return world.job(first).state != Job::State::done; });
  CHECK(standing_at(world, kMiddle) == "none");
  const JobId again = world.submit(pi_order(kMiddle, kLow, kTask));
  const JobId further = run(world, pi_order(kHigh, kLow, kTask));
  for (const JobId job : {first, again}) CHECK(answer_of(world, job) == true_pi(kMiddle));
  CHECK(answer_of(world, further) == true_pi(kHigh));
  CHECK(standing_at(world, kMiddle) == "confirmed");
  CHECK(standing_at(world, kHigh) == "confirmed");
  for (const Worker* liar : liars) CHECK(world.is_suspended(*liar));
}

TEST_CASE("doubt follows reused results through jobs that were deleted") {
  World world({.point_cost = kTooExpensive});
  Worker& liar = world.add({"lab", true, 1, lie_at(kLow + 5 * kTask)});
  const auto remove = [&world](JobId job) {
    world.act([job](Herd& herd) { REQUIRE(herd.scheduler().remove(job)); });
  };
  add_checkpoint(world, kLow, 0, Origin::computed);
  const JobId first = run(world, pi_order(kMiddle, kLow, kTask));
  const JobId second = run(world, count_order(kLow + 1 + kTask, 10 * kTask, kTask));
  remove(first);
  const JobId third = run(world, count_order(kLow + 1 + kTask, 8 * kTask, kTask));
  remove(second);
  const u128 right = true_pi(kLow + 9 * kTask) - true_pi(kLow + kTask);
  REQUIRE(world.job(third).reused == 8 * kTask);
  REQUIRE(answer_of(world, third) == right + 1);

  liar.online = false;
  world.add({"cyd", true});
  run(world, table_order(kLow, kMiddle, 5 * kTask, kTask));
  world.run_until([&] { return world.job(third).state == Job::State::done; });
  CHECK(answer_of(world, third) == right);
}

TEST_CASE("the checkpoint of a deleted job falls when results that it had reused are in doubt") {
  World world({.point_cost = kTooExpensive});
  Worker& liar = world.add({"lab", true, 1, lie_at(kLow + 5 * kTask)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  const JobId first = run(world, pi_order(kMiddle, kLow, kTask));
  const JobId second = run(world, pi_order(kHigh, kLow, kTask));
  world.act([second](Herd& herd) { REQUIRE(herd.scheduler().remove(second)); });
  REQUIRE(standing_at(world, kHigh) == "confirmed and wrong");

  liar.online = false;
  world.add({"cyd", true});
  world.submit(table_order(kLow, kMiddle, 5 * kTask, kTask));
  world.run_until([&] { return world.job(first).state != Job::State::done; });
  CHECK(standing_at(world, kHigh) == "none");
}

TEST_CASE("a liar's own checkpoint is no audit of the same lie told again") {
  World world({.point_cost = kTooExpensive});
  world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  run(world, pi_order(kMiddle, kLow, kTask));
  REQUIRE(standing_at(world, kMiddle) == "confirmed and wrong");
  const JobId table = run(world, table_order(kLow, kMiddle, 5 * kTask, kTask));
  const JobReport report = report_of(world.books(), world.job(table));
  CHECK(report.checks.audited == 0);
  CHECK(report.summary.starts_with(
      "Checked: computed once by trusted machines, but not compared with any independent value of π."));
}

TEST_CASE("an audited table says that its rows were not") {
  World world;
  world.add({"lab", true});
  const JobId table = run(world, table_order(kLow, kMiddle, 5 * kTask, kTask));
  CHECK(report_of(world.books(), world.job(table)).summary ==
        "Checked: computed once by trusted machines; the number of primes agrees with " +
            std::to_string(points_counted(world)) +
            " combinatorial counts, but single rows, twins and residue classes had no such check.");
}

TEST_CASE("an audit stops with its job, and goes on where it was") {
  World world({.point_cost = Seconds{5}});
  world.add({"lab", true});
  const JobId job = world.submit(count_order(kLow + 1, kHigh - kLow, kTask));
  world.run_until([&] { return points_counted(world) == 1; });
  world.act([job](Herd& herd) { herd.scheduler().pause(job); });
  world.run_for(Seconds{10});  // the task in hand is finished
  const std::size_t points = points_counted(world);
  world.crash();
  world.run_for(Seconds{1000});
  CHECK(points_counted(world) == points);
  world.act([job](Herd& herd) { herd.scheduler().resume(job); });
  world.finish();
  CHECK(audited_span(world, job).width() == kHigh - kLow);
  CHECK(points_counted(world) == SieveView(world, job).state.trail.points);
}
