// Audits, the checkpoints that jobs rest on and leave behind, and the reuse of results.

#include "common/numbers/input_error.hpp"
#include "coordinator/monitor/view/views.hpp"
#include "coordinator/rules/findings.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

using namespace primeherd;
using namespace primeherd::simulation;
using Origin = Checkpoint::Origin;

namespace {

constexpr u128 kTask = 3000;
/// Three marks with no built-in checkpoint among them.
constexpr u128 kLow = kOpenCountry - 1;
constexpr u128 kMiddle = kLow + 20 * kTask;
constexpr u128 kHigh = kLow + 40 * kTask;

JobId run(World& world, const Order& order) {
  const JobId job = world.submit(order);
  world.finish();
  return job;
}

}  // namespace

TEST_CASE("a wrong claimed checkpoint is flagged, and nobody is blamed") {
  const Seconds probe_cost = GENERATE(Seconds{1}, kTooDear);
  const u128 wrong_at = GENERATE(as<u128>(), kLow, kMiddle, kHigh);
  CAPTURE(probe_cost.count(), wrong_at);
  World world({.policy = toy_policy(probe_cost)});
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
  World world({.policy = toy_policy(kTooDear)});
  world.add({"lab", true});
  add_checkpoint(world, kMiddle);
  const JobId down = run(world, pi_order(kLow, kMiddle, kTask));
  run(world, pi_order(kHigh, kMiddle, kTask));
  run(world, pi_order(kHigh + kTask, kHigh, kTask));
  CHECK(answer_of(world, down) == true_pi(kLow));
  CHECK(footing_of(world.books(), world.job(down)).value().is_claimed);
  for (const u128 x : {kLow, kHigh, kHigh + kTask}) CHECK(standing_at(world, x) == "claimed");

  SECTION("removed") {
    world.act([](Herd& herd) { CHECK(remove_checkpoint(herd, kMiddle) == 4); });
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
  CHECK_THROWS_AS(world.act([](Herd& herd) { remove_checkpoint(herd, 1'000'000); }), InputError);
  CHECK_THROWS_AS(world.submit(pi_order(kHigh, kMiddle, kTask)), InputError);
  CHECK(world.books().checkpoints_from(0, 10).size() == 1);
}

TEST_CASE("only audited, fully replicated or trusted work becomes a checkpoint") {
  const auto leaves_checkpoint = [](Seconds probe_cost, Verify verify, bool trusted) {
    World world({.policy = toy_policy(probe_cost)});
    world.add({"ann", trusted});
    add_checkpoint(world, kLow, 0, Origin::computed);
    run(world, pi_order(kHigh, kLow, kTask, verify));
    return standing_at(world, kHigh) == "confirmed";
  };
  CHECK(leaves_checkpoint(Seconds{1}, Verify::automatic, false));
  CHECK(leaves_checkpoint(kTooDear, Verify::full, false));
  CHECK(leaves_checkpoint(kTooDear, Verify::none, true));
  CHECK_FALSE(leaves_checkpoint(kTooDear, Verify::automatic, false));
  CHECK_FALSE(leaves_checkpoint(Seconds{1}, Verify::none, false));
}

TEST_CASE("a finished job is reopened when its worker is caught, and its checkpoints go and come back") {
  World world({.policy = toy_policy(kTooDear)});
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

TEST_CASE("a finished job is reopened when libprimecount contradicts its checkpoint") {
  World world({.policy = toy_policy(Seconds{30})});  // too dear for the first job, but not for the second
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
  World world({.policy = toy_policy(kTooDear)});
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
  world.act([](Herd& herd) { remove_checkpoint(herd, kMiddle); });
  world.run_until([&] { return faulty.lies > 0; });
  world.add({"attic", true});
  world.finish();
  CHECK(is_all_right(world, job));
}

TEST_CASE("a long job is audited as it goes, within a twentieth of its compute") {
  constexpr u128 kWidth = 600 * kTask;
  const Seconds probe_cost = GENERATE(Seconds{1}, Seconds{40});
  World world({.policy = toy_policy(probe_cost), .over_the_wire = false, .checks_every_step = false});
  const bool is_faulty = GENERATE(false, true);
  const Worker& first = world.add({"lab", true, 10, is_faulty ? lie_at(kOpenCountry) : Lie()});
  const JobId job = world.submit(count_order(kOpenCountry, kWidth, kTask));
  world.run_until([&] { return world.job(job).frontier > kLow + kWidth / 2 || world.is_suspended(first); });
  CHECK(world.is_suspended(first) == is_faulty);
  if (is_faulty) return;
  CHECK(audited_span(world.job(job)).width() >= kWidth / 5);
  world.finish();
  CHECK(audited_span(world.job(job)).width() == kWidth);
  CHECK(world.audit_time() <= 0.05 * world.herd().cost(world.job(job), world.job(job).range()));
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
    CHECK(world.job(full).replicated == 60'000);
    CHECK(integers_counted(world) == 180'000);
  }
}

TEST_CASE("a job carries on when the results that it waits to reuse are settled again") {
  World world({.policy = toy_policy(kTooDear)});
  const Worker& ann = add_by_hand(world, "ann", true);
  const Worker& bob = add_by_hand(world, "bob", true);
  const JobId donor = world.submit(count_order(kLow + 1 + 2 * kTask, kTask, kTask));
  do_task(world, ann);
  const JobId job = world.submit(count_order(kLow + 1, 3 * kTask, 2 * kTask));
  const Assignment own_part = ask_for_task(world, bob).value();
  world.act([](Herd& herd) { ban(herd, "ann", true); });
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
  World world({.policy = toy_policy(kTooDear)});
  world.add({"lab", true, 1, lie_at(kLow + 1)});
  add_checkpoint(world, kLow, 0, Origin::computed);
  run(world, pi_order(kMiddle, kLow, kTask));
  run(world, {.question = {Question::Kind::table, kMiddle, kHigh, kTask}, .task_size = kTask});
  REQUIRE(standing_at(world, kHigh) == "confirmed and wrong");
  const JobId job = run(world, count_order(kLow + 1, kHigh - kLow, kTask));
  CHECK(world.job(job).reused == kMiddle - kLow);
  CHECK(audited_span(world.job(job)).empty());
}
