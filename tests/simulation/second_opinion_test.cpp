// What a count says of a value that is known, and what it leaves for later ones.

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::simulation {
namespace {

/// Nobody can wait for such a count, so its sums are made up: a count of π(x) whose first term is that total,
/// and whose others are 0.
JobReplay count_that_gives(u128 x, u128 total) {
  JobReplay replay(
      {.kind = CountJob::kName, .details = CountJob::for_answer(x, std::uint64_t{16} << 30, false)});
  LaneIndex lane = 0;
  for (const Work& work : replay.lanes()) {
    combinatorial::Sums sums;
    sums.total = lane == 0 ? static_cast<i128>(total) : 0;
    replay.add(lane++, work.interval, TermOutput(sums), Assurance::trusted);
  }
  return replay;
}

TEST_CASE("a count of π(1e27) says whether it agrees with the published value") {
  const u128 published = from_decimal("16352460426841680446427399").value();
  const JobReplay agreeing = count_that_gives(power(10, 27), published);
  CHECK_FALSE(agreeing.why_inconsistent());
  CHECK(agreeing.outcome().report.summary.find("equals the published value") != std::string::npos);
  CHECK(count_that_gives(power(10, 27), published + 1).why_inconsistent().value_or("") ==
        "π(1e27) = 16352460426841680446427400 contradicts π(1e27) = 16352460426841680446427399 (built in, "
        "OEIS A006880)");
}

TEST_CASE("a count that trusted machines have done twice is independent, as one that they did once is") {
  constexpr u128 kHeight = 3'000'000;
  World world;
  for (const char* name : {"lab", "attic"}) world.add({name, true});
  run(world, combinatorial_order(kHeight, false, GENERATE(Verify::automatic, Verify::full)));
  CHECK(world.herd().checkpoints().find(kHeight).value().is_independent());
}

}  // namespace
}  // namespace primeherd::simulation
