#include "common/sieve/primality.hpp"

#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {

TEST_CASE("Miller-Rabin matches primesieve") {
  for (const u128 begin : {u128{0}, power(2, 32) - 10'000, power(10, 15)}) {
    const Interval interval{begin, begin + 20'000};
    std::vector<u128> primes;
    for (u128 n = interval.begin; n < interval.end; ++n) {
      if (sieve::is_prime(n)) primes.push_back(n);
    }
    CHECK((primes == Reference(interval).primes(interval)));
  }
}

TEST_CASE("strong pseudoprimes are composite") {
  // The least that pass the first 1, 2, ..., 12 prime bases (OEIS A014233).
  const u128 n =
      from_decimal(GENERATE("2047", "1373653", "25326001", "3215031751", "2152302898747", "3474749660383",
                            "341550071728321", "3825123056546413051", "318665857834031151167461"))
          .value();
  CAPTURE(n);
  CHECK_FALSE(sieve::is_prime(n));
  CHECK(list({n, n + 1}).empty());
}

}  // namespace primeherd::test
