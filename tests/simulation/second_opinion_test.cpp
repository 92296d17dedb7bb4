// What a count that nobody can wait for says of a published value. Its sums are made up.

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/registry/replay.hpp"
#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

/// A finished count of π(x) whose first term is that total, and whose others are 0.
Replay count_that_gives(u128 x, u128 total) {
  Replay replay(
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
  const Replay agreeing = count_that_gives(power(10, 27), published);
  CHECK_FALSE(agreeing.why_inconsistent());
  CHECK(agreeing.report().summary.find("equals the published value") != std::string::npos);
  CHECK(count_that_gives(power(10, 27), published + 1).why_inconsistent().value_or("") ==
        "π(1e27) = 16352460426841680446427400 contradicts π(1e27) = 16352460426841680446427399 (built in, "
        "OEIS A006880)");
}

}  // namespace
}  // namespace primeherd
