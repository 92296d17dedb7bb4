// Jobs that are no sieves: the toy kind, combinatorial counts and `nth`.

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/scheduler/forecast.hpp"
#include "tests/simulation/ends_right.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"
#include "tests/toy/kind/toy_kind.hpp"

using namespace primeherd;
using namespace primeherd::simulation;

namespace {

constexpr u128 kX = 3'000'000;

std::function<unsigned(unsigned)> error_at(unsigned result) {
  return [result](unsigned nth) { return nth == result ? 1U : 0U; };
}

}  // namespace

TEST_CASE("a lane goes back to a stored prefix, so a largest value that was wrong is forgotten") {
  World world;
  Worker& faulty =
      world.add({.invite = "lab", .trusted = true, .error = [](unsigned) { return 2'000'000U; }});
  const JobId job = run(world, toy_order({0, 30'000}, 3000));
  REQUIRE(answer_of(world, job).value() != true_answer(world.job(job)));
  faulty.online = false;
  world.act([](Herd& herd) { herd.scheduler().ban("lab", true); });
  world.add({"attic", true});
  check_ends_right(world, job);
  CHECK(shown(world, job).lanes(1).title() == "Largest");
}

TEST_CASE("every task of a count from an untrusted volunteer is repeated under another invite") {
  World world;
  for (const char* name : {"ann", "ann", "bob"}) world.add({name});
  const JobId job = world.submit(combinatorial_order(kX));
  check_ends_right(world, job);
  CHECK(report_of(world.books(), world.job(job)).checks.replicated == 1);
  CHECK(standing_at(world, kX) == "confirmed");
  // Strangers could have been in league, so it audits nothing.
  CHECK_FALSE(world.herd().checkpoints().find(kX).value().is_independent());
}

TEST_CASE("one wrong sum is caught, wherever in a count or a search for the Nth prime it comes") {
  World world;
  const Worker& liar = world.add({.invite = "liar", .error = error_at(GENERATE(0U, 3U, 7U, 12U))});
  world.add({"ann"});
  check_ends_right(world, world.submit(GENERATE(false, true) ? combinatorial_order(kX) : nth_order(200'000)));
  CHECK(liar.lies == 1);
  CHECK(world.is_suspended(liar));
}

TEST_CASE("a dispute over a term is settled by computing one slice") {
  World world({.referee_speed = 0});
  Worker& liar = add_by_hand(world, "liar");
  const Worker& lab = add_by_hand(world, "lab", true);
  Order order = combinatorial_order(kX);
  order.task_size = power(10, 9);
  const JobId job = world.submit(order);
  const Assignment whole = do_task(world, liar, 3);
  ++liar.lies;
  REQUIRE(do_task(world, lab).work == whole.work);
  const Assignment slice = do_task(world, world.referee());
  CHECK(slice.work.interval == combinatorial::slices(whole.work.interval).at(3));
  CHECK(world.is_suspended(liar));
  world.add({"attic", true});
  check_ends_right(world, job);
}

TEST_CASE("the checked share of a count is a share of its work, like its progress") {
  World world;
  Worker& lab = add_by_hand(world, "lab", true);
  Order order = combinatorial_order(power(10, 11));
  order.task_size = 10'000;
  const JobId job = world.submit(order);
  for (int i = 0; i < 5; ++i) do_task(world, lab);
  const LiveJob& live = *world.core().jobs.find(job);
  Seconds whole{0};
  for (const LanePlan& lane : live.meaning->lanes()) whole += lane.work.cost();
  const Work& first = live.meaning->lanes()[0].work;
  const double done = progress_of(world.core(), live)[0].fraction * (first.cost() / whole);
  REQUIRE(done > 1.5 * share_of(live.lanes[0].counted(), first.interval.width()) * (first.cost() / whole));
  CHECK_THAT(report_of(world.books(), world.job(job)).checks.settled(),
             Catch::Matchers::WithinRel(done, 0.02));
}

TEST_CASE("a trusted machine's wrong sum passes, unless the count is double-checked") {
  World world;
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .error = error_at(2)});
  world.add({"lab", true});
  const bool double_check = GENERATE(false, true);
  const JobId job = run(world, combinatorial_order(kX, double_check));
  const JobReport report = report_of(world.books(), world.job(job));
  CHECK((report.answer == to_string(true_pi(kX))) == double_check);
  CHECK(world.is_suspended(faulty) == double_check);
  CHECK(report.checks.is_double_checked == double_check);
  CHECK(report.summary.ends_with(double_check
                                     ? "a second run with other parameters gave the same."
                                     : "no second run with other parameters was made (--double-check)."));
}

TEST_CASE("a count that contradicts a published value is computed again") {
  World world;
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .error = error_at(2)});
  world.add({"lab", true});
  check_ends_right(world, world.submit(combinatorial_order(1'000'000)));
  CHECK(world.is_suspended(faulty));
}

TEST_CASE("neighbouring tasks that disagree where they meet are computed again") {
  World world;
  Worker& faulty = add_by_hand(world, "lab", true);
  const JobId job = world.submit(combinatorial_order(kX));
  Claim claim = honest_claim(ask_for_task(world, faulty).value());
  combinatorial::Sums sums = sums_of(*claim.output);
  ++sums.state_at_end;
  claim.output = std::make_shared<TermOutput>(sums);
  REQUIRE(hand_in(world, faulty, claim).outcome == Receipt::Outcome::accepted);
  ++faulty.lies;
  world.add({"attic", true});
  check_ends_right(world, job);
  CHECK(was_announced(world, "disagree where they meet"));
  CHECK(world.is_suspended(faulty));
}

TEST_CASE("a count replaces a wrong claim, and stores its checkpoint again when it is asked again") {
  World world;
  world.add({"lab", true});
  add_checkpoint(world, kX, 1);
  Order order = combinatorial_order(kX);
  order.key = "the same";
  const JobId job = run(world, order);
  CHECK(standing_at(world, kX) == "confirmed");
  CHECK(report_of(world.books(), world.job(job)).warnings.size() == 1);
  world.act([](Herd& herd) { herd.provenance().remove(kX); });
  CHECK(run(world, order) == job);
  CHECK(standing_at(world, kX) == "confirmed");
}

TEST_CASE("the Nth prime is found from a checkpoint on either side") {
  World world;
  world.add({"lab", true, 100});
  const u128 rank = GENERATE(as<u128>(), 1, 5000, 78'498, 78'499, 150'000);
  const Checkpoint start = Checkpoints::built_in().find(1'000'000).value();
  check_ends_right(world, world.submit({"", NthJob::kName, NthJob::from_checkpoint(rank, start)}));
}

TEST_CASE("a released worker only sieves, and a count that waits for a newer one says so") {
  World world;
  const Worker& old = world.add({.invite = "old", .trusted = true, .is_version_1 = true});
  const JobId count = world.submit(combinatorial_order(kX));
  const JobId sieve = world.submit(count_order(kOpenCountry, 9000, 3000));
  world.run_for(Seconds{300});
  CHECK(is_all_right(world, sieve));
  CHECK(world.call(old, {}).queue_empty);
  CHECK(shown(world, count).stall() == "no-fitting-worker");
  CHECK(shown(world, count).advice() == "upgrade primeherd-worker on one of them");
  world.add({"new", true});
  check_ends_right(world, count);
}

TEST_CASE("the referee does a count of under a minute itself") {
  World world;
  world.referee().self.threads = 8;  // the six terms take 360 s on one core
  check_ends_right(world, world.submit(combinatorial_order(kX)));
}

TEST_CASE(
    "a worker gets only terms that fit its memory, and a count that fits nobody says how much it needs") {
  World world({.policy = Policy{}, .referee_speed = 0});
  const Worker& small =
      world.add({.invite = "lab", .trusted = true, .by_hand = true, .memory_bytes = kMinSieveMemory});
  const JobId job = world.submit(
      {"", CountJob::kName, CountJob::for_answer(power(10, 26), std::uint64_t{64} << 30, false)});
  const LiveJob& live = *world.core().jobs.find(job);
  REQUIRE(live.uncut(0).kind->least_memory(live.uncut(0).interval) > kMinSieveMemory);
  if (const auto task = ask_for_task(world, small))
    CHECK(task->work.kind->least_memory(task->work.interval) <= kMinSieveMemory);
  world.call(small, {Request::Kind::leave});
  world.call(small, {Request::Kind::heartbeat});
  CHECK(shown(world, job).stall() == "no-fitting-worker");
  CHECK(shown(world, job).advice().starts_with("start one with --memory "));
}
