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
  for_each_vector_target([&] {
    std::vector<u128> batch{n};
    CHECK(sieve::keep_probable_primes(batch) == 1);
    CHECK(sieve::keep_proven_primes(batch) == 0);
  });
}

TEST_CASE("a batch keeps the numbers that are prime one by one") {
  Random random(17);
  const auto check = [](const std::vector<u128>& numbers, std::uint32_t offset) {
    std::vector<u128> primes = numbers;
    std::erase_if(primes, [&](u128 n) { return !sieve::is_prime(n + offset); });
    for_each_vector_target([&] {
      std::vector<u128> batch = numbers;
      batch.resize(sieve::keep_probable_primes(batch, offset));
      batch.resize(sieve::keep_proven_primes(batch, offset));
      REQUIRE((batch == primes));
    });
  };

  SECTION("just below every power of two, and where the arithmetic changes its width") {
    std::vector<u128> tops{kMaxNumber + 20'000, power(2, 52) / 17, power(2, 58) / 23};
    for (unsigned bits = 11; bits <= 81; ++bits) tops.push_back(power(2, bits));
    for (const u128 top : tops) {
      CAPTURE(top);
      std::vector<u128> numbers(300 + static_cast<std::size_t>(random.below(200)));
      for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = ((top - 2 - 2 * i) | 1) - 7;
      check(numbers, 7);
    }
  }

  SECTION("of all sizes together, and with any power of two in n - 1") {
    std::vector<u128> numbers;
    for (unsigned twos = 6; twos < 80; ++twos) {
      for (int i = 0; i < 100; ++i) numbers.push_back((random.any_size(power(2, 80 - twos)) << twos) + 1);
    }
    check(numbers, 0);
    check({}, 0);
  }
}

TEST_CASE("the least prime from a number") {
  CHECK(sieve::least_prime_from(0) == 2);
  CHECK(sieve::least_prime_from(113) == 113);
  CHECK(sieve::least_prime_from(114) == 127);
  CHECK(sieve::least_prime_from(kMaxNumber) == kMaxNumber + 7);
}

}  // namespace primeherd::test
