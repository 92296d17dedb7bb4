// Every way in which a job fails, and what becomes of it then.

#include "common/numbers/input_error.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/sieve/sieve_job.hpp"
#include "tests/simulation/ends_right.hpp"
#include "tests/simulation/harness/slip.hpp"
#include "tests/simulation/harness/surveys.hpp"
#include "tests/toy/kind/toy_kind.hpp"

using namespace primeherd;
using namespace primeherd::simulation;

namespace {

constexpr u128 kUnpublished = 3'000'000;

Order sieve_of_ten_tasks() { return count_order(kOpenCountry, 30'000, 3000); }

/// As a command that computes it by itself would order it.
JobId start_local_run(World& world, Order order) {
  order.key = "local";
  order.local = true;
  return world.submit(order);
}

void check_fails(World& world, JobId job, const std::string& cause) {
  world.finish(Seconds{1e5});
  REQUIRE(world.job(job).state == Job::State::failed);
  CAPTURE(world.job(job).trouble);
  CHECK(world.job(job).trouble.find(cause) != std::string::npos);
  CHECK(shown(world, job).why() == world.job(job).trouble);
  CHECK_FALSE(answer_of(world, job));
  CHECK_FALSE(blames_the_innocent(world));
}

bool is_of_d(const Work& work) {
  return dynamic_cast<const TermTask&>(*work.kind).term == combinatorial::Term::kD;
}

OutputPtr wrong_in_d(const Work& work, const Output& output, unsigned /*nth*/) {
  return is_of_d(work) ? with_error(output, 1) : nullptr;
}

void resume(World& world, JobId job) {
  world.act([job](Herd& herd) { herd.scheduler().resume(job); });
}

void remove_checkpoint(World& world, u128 x) {
  world.act([x](Herd& herd) { herd.provenance().remove(x); });
}

}  // namespace

TEST_CASE("an impossible result from the coordinator's own machine costs its task") {
  World world;
  const Order order =
      GENERATE(sieve_of_ten_tasks(), combinatorial_order(kUnpublished), toy_order({0, 9000}, 1000));
  const JobId job = start_local_run(world, order);
  const auto tamper = [](const Work&, const Output& output, unsigned nth) {
    return nth == 5 ? made_impossible(output) : nullptr;
  };
  const Worker& here = world.add({.only_job = job, .tamper = tamper});
  check_ends_right(world, job);
  CHECK(here.lies == 1);
  CHECK(was_announced(world, "the task is computed again, but test this machine's memory"));
  CHECK(rework_of(world, job).repeated <= 1);
}

TEST_CASE("a task that comes out impossible on the coordinator's machine goes to a trusted one") {
  World world;
  world.referee().self.threads = 8;  // so that it computes this count itself
  world.referee().tamper = [](const Work&, const Output& output, unsigned) {
    return made_impossible(output);
  };
  world.add({"lab", true});
  check_ends_right(world, world.submit(combinatorial_order(kUnpublished)));
  CHECK(world.referee().lies > 0);
}

TEST_CASE("a task that comes out impossible every time stops its job, which then goes on from its results") {
  World world;
  const JobId job = start_local_run(world, sieve_of_ten_tasks());
  const auto tamper = [](const Work& work, const Output& output, unsigned) {
    return is_sieved(work) && work.interval.contains(kOpenCountry + 20'000) ? made_impossible(output)
                                                                            : nullptr;
  };
  Worker& here = world.add({.only_job = job, .tamper = tamper});
  check_fails(world, job, "that task comes out wrong here every time");
  CHECK(world.job(job).tasks_done == 6);
  CHECK_THAT(shown(world, job).advice(),
             Catch::Matchers::StartsWith("its results are kept: `primeherd resume 1`"));

  here.tamper = nullptr;
  if (GENERATE(false, true)) world.crash();
  SECTION("by `resume`") { resume(world, job); }
  SECTION("by the same command") { CHECK(start_local_run(world, sieve_of_ten_tasks()) == job); }
  SECTION("by `submit`") { CHECK(world.submit(sieve_of_ten_tasks()) == job); }
  world.add({"lab", true});
  check_ends_right(world, job);
  CHECK(rework_of(world, job).repeated == 1);
}

TEST_CASE("a job stops if the coordinator never agrees with itself, and goes on when it does") {
  World world;
  const JobId job = start_local_run(world, toy_order({0, 3000}, 3000, Verify::full));
  Worker& here = world.add({.only_job = job, .error = [](unsigned nth) { return nth + 1; }});
  world.referee().online = false;
  check_fails(world, job, "every time");
  here.error = nullptr;
  start_local_run(world, toy_order({0, 3000}, 3000, Verify::full));
  check_ends_right(world, job);
}

TEST_CASE("a job that every machine gets wrong in the same way fails, and gives no answer") {
  World world;
  Worker& lab = world.add({"lab", true});
  SECTION("a count against its published value") {
    lab.tamper = world.referee().tamper = wrong_in_d;
    check_fails(world, world.submit(combinatorial_order(1'000'000)), "though every task was computed twice");
  }
  SECTION("gaps against the number of primes") {
    lab.error = world.referee().error = [](unsigned) { return 1U; };
    check_fails(world, world.submit(gap_order(Interval::closed(0, 10'000), std::nullopt, 2000)),
                "though every task was computed twice");
  }
  SECTION("tasks against their neighbours") {
    lab.tamper = world.referee().tamper = [](const Work& work, const Output& output, unsigned) -> OutputPtr {
      if (!is_of_d(work)) return nullptr;
      combinatorial::Sums sums = sums_of(output);
      ++sums.state_at_end;
      return std::make_shared<TermOutput>(sums);
    };
    check_fails(world, world.submit(combinatorial_order(kUnpublished)), "though both were computed twice");
  }
}

TEST_CASE(
    "a job that fails against a wrong checkpoint which has stood every test ends right once that is "
    "removed") {
  World world;
  Worker& lab = world.add({"lab", true});
  const u128 x = kOpenCountry + 30'000 - 1;
  Order miscount = combinatorial_order(x);
  miscount.key = "miscount";
  lab.tamper = world.referee().tamper = wrong_in_d;
  const JobId source = run(world, miscount);
  world.act([source](Herd& herd) {
    herd.scheduler().kind(source).doubt(herd.scheduler(), herd.scheduler().job(source), "a test");
  });
  world.finish();
  lab.tamper = world.referee().tamper = nullptr;
  REQUIRE(standing_at(world, x) == "confirmed and wrong");

  JobId job{};
  SECTION("a count") {
    job = world.submit(combinatorial_order(x));
    check_fails(world, job, "though every task was computed twice");
  }
  SECTION("a sieve") {
    job = world.submit(sieve_of_ten_tasks());
    check_fails(world, job, "the sieve and the known values of π disagree");
  }
  SECTION("a count for a sieve's audit") {
    remove_checkpoint(world, x);
    job = world.submit(sieve_of_ten_tasks());
    world.submit(miscount);  // which stores it again
    check_fails(world, job, "a combinatorial count contradicts");
  }
  const std::size_t repeated = rework_of(world, job).repeated;
  remove_checkpoint(world, x);
  resume(world, job);
  check_ends_right(world, job);
  CHECK(rework_of(world, job).repeated == repeated);
}

TEST_CASE("a search for the Nth prime from a checkpoint that falls must start afresh") {
  World world;
  world.add({"lab", true});
  constexpr u128 kStart = 5000;
  const bool is_removed_at_once = GENERATE(false, true);
  add_checkpoint(world, kStart, 3);
  const u128 rank = is_removed_at_once ? 3000 : 1;
  const Checkpoint claim = world.herd().checkpoints().find(kStart).value();
  const JobId job = world.submit({"the same", NthJob::kName, NthJob::from_checkpoint(rank, claim)});
  if (is_removed_at_once) remove_checkpoint(world, kStart);
  check_fails(world, job, is_removed_at_once ? "has been removed or found wrong" : "must be wrong");
  if (!is_removed_at_once) remove_checkpoint(world, kStart);

  CHECK_THROWS_AS(resume(world, job), InputError);
  CHECK(shown(world, job).advice() == "ask the question again, which starts a new job");
  Order again = nth_order(rank);
  again.key = "the same";
  const JobId fresh = world.submit(again);
  CHECK(fresh != job);
  check_ends_right(world, fresh);
  CHECK(world.submit(again) == fresh);
}

TEST_CASE("a sieve whose two sums differ fails") {
  World world({.checks_every_step = false});
  world.add({"lab", true});
  const JobId job = world.submit(sieve_of_ten_tasks());
  world.act([job](Herd& herd) {  // a flipped bit in the coordinator's own memory
    Tally& total = const_cast<SieveState&>(SieveJob::state_of(herd.scheduler(), job)).total;
    ++total.classes[0];
    --total.lambda;
  });
  check_fails(world, job, "so the database is damaged");
}

TEST_CASE("a failed job keeps its audit, and does not keep the results of one who is banned meanwhile") {
  World world({.point_cost = Seconds{2}, .referee_speed = 0});
  const Worker& liar = add_by_hand(world, "liar", true);
  const JobId job = world.submit(sieve_of_ten_tasks());
  const JobId toy = world.submit(toy_order({0, 9000}, 3000));
  ask_for_task(world, world.referee());
  for (int task = 0; task < 3; ++task) do_task(world, liar, 2);
  const std::vector<JobId> audits = world.books().subjobs(job);
  REQUIRE(audits.size() == 1);
  world.act([&](Herd& herd) {
    for (const JobId id : {audits[0], toy}) herd.scheduler().fail(id, "a test");
    herd.scheduler().ban("liar", true);
  });
  REQUIRE(world.job(job).state == Job::State::failed);
  REQUIRE(world.job(toy).tasks_done > 0);

  world.crash();
  for (const JobId id : {job, toy}) resume(world, id);
  CHECK(world.books().subjobs(job) == audits);
  world.add({"lab", true});
  world.add({.speed = 4});
  check_ends_right(world, job);
  check_ends_right(world, toy);
}

TEST_CASE("a local run and a submission are one job, whichever the writer hears first") {
  World world;
  const bool is_local_first = GENERATE(false, true);
  const JobId first =
      is_local_first ? start_local_run(world, sieve_of_ten_tasks()) : world.submit(sieve_of_ten_tasks());
  const JobId second =
      is_local_first ? world.submit(sieve_of_ten_tasks()) : start_local_run(world, sieve_of_ten_tasks());
  CHECK(second == first);
  CHECK_FALSE(world.job(first).local);
  CHECK(world.submit(sieve_of_ten_tasks()) != first);  // two submissions stay two jobs
}

TEST_CASE("while the disk is low, a job with large results waits and the others go on") {
  World world;
  world.add({"lab", true, 100});
  const JobId table =
      world.submit(table_order(kOpenCountry, kOpenCountry + 400'000, 4, 20'000, Verify::none));
  world.run_until([&] { return world.job(table).tasks_done == 1; });
  world.act([](Herd& herd) { herd.scheduler().set_disk_low(true); });
  const JobId count = world.submit(sieve_of_ten_tasks());
  world.run_for(Seconds{300});
  CHECK(is_all_right(world, count));
  CHECK(world.job(table).tasks_done <= 2);
  CHECK(shown(world, table).stall() == "cannot-store");
  world.act([](Herd& herd) { herd.scheduler().set_disk_low(false); });
  world.finish();
  CHECK(is_all_right(world, table));
}
