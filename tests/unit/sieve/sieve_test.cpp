#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {

TEST_CASE("every short interval near zero matches libprimesieve") {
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

TEST_CASE("random intervals at every height match libprimesieve") {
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

TEST_CASE("known counts") {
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
