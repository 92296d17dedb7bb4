// What is checked of tuplets and gaps, and what is not. The storms of faults_test.cpp include both kinds.

#include "tests/simulation/harness/surveys.hpp"

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

using namespace primeherd;
using namespace primeherd::simulation;

namespace {

constexpr Interval kRange{kOpenCountry, kOpenCountry + 90'000};

unsigned error_in_the_20th(unsigned nth) { return nth == 20 ? 1 : 0; }

JobReport report(const World& world, JobId job) { return report_of(world.books(), world.job(job)); }

}  // namespace

TEST_CASE("--verify full catches one wrong count of tuplets") {
  World world;
  const Worker& liar = world.add({.invite = "liar", .error = error_in_the_20th});
  world.add({"ann"});
  const JobId job = run(world, tuplet_order({parse_patterns("triplets")}, kRange, 2000, Verify::full));
  CHECK(liar.lies == 1);
  CHECK(world.is_suspended(liar));
  CHECK(is_all_right(world, job));
  CHECK(answer_of(world, job) == true_survey_answer(world.job(job)));
}

TEST_CASE("a count of tuplets from strangers says that it was only sampled") {
  World world;
  world.add({"ann"});
  const JobReport found = report(world, run(world, tuplet_order({parse_patterns("twins")}, kRange, 2000)));
  CHECK(found.checks.unreplicated > 0);
  CHECK(found.checks.audited == 0);
  CHECK(found.summary.ends_with("only sampled."));
}

TEST_CASE("the audit catches a wrong number of gaps, even from a trusted machine") {
  // With both ends built in, and with neither.
  const Interval range = GENERATE(Interval::closed(0, 100'000), kRange);
  World world;
  const Worker& faulty = world.add({.invite = "lab", .trusted = true, .error = error_in_the_20th});
  const JobId job = world.submit(gap_order(range, std::nullopt, 2000));
  world.run_until([&] { return world.is_suspended(faulty); });
  world.add({"attic", true});
  world.finish();
  CHECK(faulty.lies == 1);
  CHECK(was_announced(world, "Tasks are repeated, because it has"));
  CHECK(is_all_right(world, job));
  CHECK(report(world, job).checks.audited == 1);
  CHECK(report(world, job).checks.points == (range == kRange ? 2 : 0));
}

TEST_CASE("the coordinator settles wrong gaps on which two volunteers agree") {
  World world;
  world.referee().online = false;  // or it would take a repeat, and see the lie at once
  const auto always = [](unsigned) { return 1U; };
  for (const char* name : {"ann", "bob"}) world.add({.invite = name, .trusted = true, .error = always});
  const JobId job = world.submit(gap_order(Interval::closed(0, 10'000), std::nullopt, 2000, Verify::full));
  world.run_until([&] { return was_announced(world, "The coordinator computes the tasks again"); });
  world.add({"attic", true});
  world.referee().online = true;
  world.finish();
  CHECK(is_all_right(world, job));
  CHECK_FALSE(blames_the_innocent(world));
}

TEST_CASE("a wrong value of π for the audit of gaps costs no task") {
  World world;
  world.referee().error = [](unsigned nth) { return nth == 0 ? 1U : 0U; };
  world.add({"lab", true});
  const JobId job = run(world, gap_order(kRange, 40, 2000));
  CHECK(world.referee().lies == 1);
  CHECK(is_all_right(world, job));
  CHECK(world.job(job).retries == 0);
}

TEST_CASE("gaps whose audit costs too much do not claim one") {
  World world({.point_cost = kTooExpensive});
  world.add({"lab", true});
  const JobReport found = report(world, run(world, gap_order(kRange, std::nullopt)));
  CHECK(found.checks.audited == 0);
  CHECK(found.summary == "Checked: computed once by trusted machines; the gaps' lengths add up.");
}
