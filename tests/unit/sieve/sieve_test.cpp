#include <algorithm>

#include "common/numbers/input_error.hpp"
#include "common/sieve/base_primes.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {

TEST_CASE("the plain sieve is right for every pair of small bounds") {
  const Reference reference({0, 5000});
  for (std::uint32_t limit = 0; limit < 4600; limit += limit < 400 ? 1 : 61) {
    for (std::uint32_t above = 0; above < 400; above += limit < 400 ? 1 : 7) {
      const std::vector<std::uint32_t> primes = sieve::primes_between(above, limit);
      const std::vector<u128> expected = reference.primes({above + 1, std::max(above, limit) + 1});
      if (!std::equal(primes.begin(), primes.end(), expected.begin(), expected.end()))
        FAIL(above << " to " << limit);
    }
  }
  CHECK(sieve::primes_between(0, 1U << 22).size() == 295'947);
}

TEST_CASE("every short interval near zero matches primesieve") {
  const Reference reference({0, 2000});
  Sieve sieve({});
  Progress progress;
  for (u128 begin = 0; begin < 1100; ++begin) {
    for (const u128 width : {0, 1, 2, 3, 31, 600}) {
      const Interval interval{begin, begin + width};
      const Grid grid{begin / 2, 1 + begin % 7, 30};
      CAPTURE(interval);
      REQUIRE(sieve.count(interval, grid, progress).value() == reference.counts(interval, grid));
      REQUIRE(list(interval) == reference.primes(interval));
    }
  }
}

TEST_CASE("random intervals at every height match primesieve", "[native]") {
  Random random(1);
  Sieve sieve({.threads = 2});  // one for all, so that what it keeps between calls is tested too
  Progress progress;
  for (unsigned exponent = 3; exponent <= 19; ++exponent) {
    const u128 height = power(10, exponent) + random.below(power(10, exponent) / 4);
    const u128 span = std::min<u128>(height * 4, 20'000'000);
    const Reference reference({height, height + span});
    for (int round = 0; round < 8; ++round) {
      const u128 width = round == 0 ? span : random.any_size(span / 16);
      const u128 begin = height + random.below(span - width + 1);
      const Interval interval{begin, begin + width};
      const Grid grid = random.grid_for(interval);
      CAPTURE(interval, grid.origin, grid.step, grid.modulus);
      REQUIRE(sieve.count(interval, grid, progress).value() == reference.counts(interval, grid));
      if (round == 0 && exponent > 16) continue;
      std::vector<u128> primes;
      REQUIRE(sieve.list(interval, append_to(primes), progress));
      REQUIRE((primes == reference.primes(interval)));
    }
  }
}

TEST_CASE("tables and lists from zero match primesieve, whatever the step") {
  const Interval interval{0, 3'000'000};
  const Reference reference(interval);
  CHECK((list(interval) == reference.primes(interval)));
  for (const u128 step :
       {u128{1}, u128{7}, u128{29}, u128{30}, u128{31}, u128{1920}, u128{999'983}, kMaxNumber}) {
    for (const unsigned modulus : {6U, 12U, 24U, 30U, 60U, 120U}) {
      const Interval part{0, std::min(interval.end, step * 5000)};
      const Grid grid{0, step, modulus};
      CAPTURE(step, modulus);
      REQUIRE(count(part, grid) == reference.counts(part, grid));
    }
  }
}

TEST_CASE("any split of an interval adds up to the whole, twins and cells included") {
  Random random(6);
  for (int round = 0; round < 40; ++round) {
    const u128 begin = random.any_size(kMaxNumber / 2);
    const Interval whole{begin, begin + 2000 + random.any_size(100'000)};
    const Grid grid = random.grid_for(whole);
    const Counts expected = count(whole, grid);

    std::vector<u128> cuts{whole.begin, whole.end, begin + random.below(whole.width()),
                           begin + random.below(whole.width())};
    const std::vector<u128> primes = list(whole);
    const auto twin =
        std::adjacent_find(primes.begin(), primes.end(), [](u128 a, u128 b) { return a + 2 == b; });
    if (twin != primes.end()) cuts.insert(cuts.end(), {*twin + 1, *twin + 2});
    std::sort(cuts.begin(), cuts.end());

    Counts sum{{}, std::vector<std::uint64_t>(expected.cells.size())};
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const Counts part = count({cuts[i - 1], cuts[i]}, grid);
      sum.tally += part.tally;
      const auto skipped =
          static_cast<std::size_t>(grid.row_of(cuts[i - 1]) - grid.row_of(begin)) * grid.columns();
      for (std::size_t cell = 0; cell < part.cells.size(); ++cell)
        sum.cells.at(skipped + cell) += part.cells[cell];
    }
    CAPTURE(whole, cuts, grid.origin, grid.step, grid.modulus);
    REQUIRE(sum == expected);
  }
}

TEST_CASE("threads and memory do not change a result", "[native]") {
  const u128 begin = power(10, GENERATE(11U, 17U)) + 1;
  const Interval interval{begin, begin + 200'000'000};
  const Grid grid{0, 999'983, 120};
  const Reference reference(interval);
  const Counts expected = reference.counts(interval, grid);
  for (const SieveOptions options :
       {SieveOptions{1}, {3}, {64}, {1, kMinSieveMemory}, {64, kMinSieveMemory}}) {
    CAPTURE(interval, options.threads, options.memory_bytes);
    REQUIRE(count(interval, grid, options) == expected);
  }
  REQUIRE((list(interval, {64}) == reference.primes(interval)));
}

TEST_CASE("windows above 2^64 match PARI/GP on every vector target") {
  // From forprime(p = begin, begin + width - 1, ...), with isprime(p + 2) for the twins.
  struct Window {
    const char* begin;
    u128 width, primes, twins, one_mod_4, sum_of_offsets;
  };
  const Window window = GENERATE(values<Window>({
      {"18446744073709501616", 100000, 2192, 59, 1126, 110240688},
      {"98765432109876543210", 100000, 2132, 52, 1067, 106703354},
      {"1180591620717411273423", 60000, 1234, 28, 642, 36980048},
      {"31415926535897932384626", 100000, 1950, 47, 1020, 98368962},
      {"604462909807314587352311", 50000, 928, 28, 435, 22803002},
      {"999999999999999999900001", 100000, 1826, 44, 922, 91192340},
  }));
  const u128 begin = from_decimal(window.begin).value();
  const Interval interval{begin, begin + window.width};
  CAPTURE(interval);
  for_each_vector_target([&] {
    const Tally tally = count(interval).tally;
    CHECK(primes_in(interval, tally) == window.primes);
    CHECK(tally.twins == window.twins);
    CHECK(primes_in_class(interval, tally, 4, 1) == window.one_mod_4);
  });
  u128 sum_of_offsets = 0;
  for (const u128 prime : list(interval)) sum_of_offsets += prime - begin;
  CHECK(sum_of_offsets == window.sum_of_offsets);
}

TEST_CASE("an unknown vector target and an interval beyond 1e24 are refused") {
  CHECK_THROWS_AS(limit_vector_target("mmx"), InputError);
  CHECK_THROWS_WITH(limit_vector_target("mmx"), Catch::Matchers::EndsWith("scalar"));
  CHECK_THROWS_AS(count({kMaxNumber, kMaxNumber + 2}), std::invalid_argument);
}

TEST_CASE("known counts", "[native]") {
  const auto primes = [](u128 first, u128 last) {
    const Interval interval = Interval::closed(first, last);
    return primes_in(interval, count(interval, {}, {.threads = 2}).tally);
  };
  const u128 two_to_64 = power(2, 64);
  CHECK(primes(0, power(10, 9)) == 50847534);
  CHECK(primes(power(10, 15), power(10, 15) + power(10, 9)) == 28946421);
  CHECK(primes(two_to_64 - 1000, two_to_64 + 1000) == 46);
  CHECK(primes(power(10, 20), power(10, 20) + power(10, 8)) == 2171072);
  CHECK(primes(power(10, 22), power(10, 22) + power(10, 6)) == 19757);
  CHECK(primes(kMaxNumber - power(10, 6), kMaxNumber) == 18127);
  CHECK(primes(power(4294967291, 2) - 100, power(4294967291, 2) + 100) == 4);
  CHECK(primes(power(4294967311, 2) - 100, power(4294967311, 2) + 100) == 8);
}

}  // namespace primeherd::test
