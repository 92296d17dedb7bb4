#include "common/sieve/paper.hpp"

#include <set>

#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {
namespace {

Interval between_indices(u128 c1, u128 c2) { return Interval::closed(6 * c1 - 1, 6 * c2 + 1); }

}  // namespace

TEST_CASE("the survivors are exactly the integers that are not off-axis entries of a(i,j)") {
  constexpr long kLast = 20'000;
  std::set<long> entries;
  for (long i = -kLast; i <= kLast; ++i) {
    const long reach = 2 * kLast / std::abs(6 * i + 1);
    for (long j = -reach; j <= reach; ++j) {
      if (i != 0 && j != 0) entries.insert(i + j * (6 * i + 1));
    }
  }
  std::vector<u128> generated;
  for (long c = 1; c <= kLast; ++c) {
    if (!entries.contains(-c)) generated.push_back(6 * c - 1);
    if (!entries.contains(c)) generated.push_back(6 * c + 1);
  }
  CHECK((list(between_indices(1, kLast)) == generated));
  CHECK(count(between_indices(1, kLast)).tally.lambda == 2 * kLast - generated.size());
}

TEST_CASE("the paper's steps give the paper's values") {
  Progress progress;
  CHECK(paper_count(between_indices(8, 17), progress).value().tally.lambda == 7);
  CHECK(paper_count(between_indices(20, 30), progress).value().tally.lambda == 10);
  CHECK(paper_count(between_indices(8, 1667), progress).value().tally.lambda == 2105);
  CHECK(progress.fraction == 1);
}

TEST_CASE("the paper's steps agree with the sieve") {
  Random random(4);
  Progress progress;
  for (int round = 0; round < 60; ++round) {
    const u128 begin = 6 * kPaperMinIndex - 2 + random.any_size(3'000'000);
    const Interval interval{begin, begin + random.below(600)};
    CAPTURE(interval);
    REQUIRE(paper_count(interval, progress).value() == count(interval));
    std::vector<u128> primes;
    REQUIRE(paper_list(interval, append_to(primes), progress));
    REQUIRE(primes == list(interval));
  }
}

TEST_CASE("the paper's steps refuse indices that they get wrong") {
  Progress progress;
  CHECK_THROWS_AS(paper_count(between_indices(1, 30), progress), std::invalid_argument);
}

}  // namespace primeherd::test
