// The shared library's answers, against libprimesieve, libprimecount and published values.
#include <algorithm>
#include <future>
#include <primecount.hpp>
#include <primeherd.hpp>
#include <primesieve.hpp>
#include <random>

#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

using u64 = std::uint64_t;

/// Below 2^bits, with every order of magnitude as likely as any other.
u64 any_size(std::mt19937_64& random, unsigned bits) { return random() >> (64 - bits) >> random() % bits; }

std::vector<uint128> all_of(Primes range) { return {range.begin(), range.end()}; }

std::vector<uint128> peer_primes(u64 first, u64 last) {
  std::vector<u64> found;
  primesieve::generate_primes(first, last, &found);
  return {found.begin(), found.end()};
}

uint128 peer_pi(u64 x) { return primecount::pi(static_cast<std::int64_t>(x)); }

TEST_CASE("pi and nth agree with libprimecount") {
  primecount::set_num_threads(1);
  std::mt19937_64 random(1);
  for (u64 round = 0; round < 1500; ++round) {
    const u64 x = round < 1100 ? round : any_size(random, 40);
    CAPTURE(x);
    REQUIRE(pi(x) == peer_pi(x));
    const u64 n = x / 32 + 1;
    REQUIRE(nth(n) == static_cast<uint128>(primecount::nth_prime(static_cast<std::int64_t>(n))));
  }
  CHECK(pi(power(10, 15), {.threads = 3, .memory_bytes = 32 << 20}) == 29'844'570'422'669);
  CHECK(nth(power(10, 13)) == 323'780'508'946'331);
}

TEST_CASE("count is right whether it sieves or subtracts") {
  primecount::set_num_threads(1);
  std::mt19937_64 random(2);
  for (int round = 0; round < 300; ++round) {
    const u64 first = any_size(random, 40);
    const u64 last = first + any_size(random, 40);
    CAPTURE(first, last);
    REQUIRE(count(first, last) == peer_pi(last) - peer_pi(std::max<u64>(first, 1) - 1));
  }
  // Both ends are prime, and belong to the interval.
  CHECK(count(999'983, 999'999'999'989) == 37'607'912'018 - 78'498 + 1);
  CHECK(count(2, 2) == 1);
  CHECK(count(0, 1) == 0);
}

TEST_CASE("tuplets agree with libprimesieve") {
  for (const u64 first : {u64{0}, u64{1'000'000'000'000}}) {
    // The peer counts those that lie wholly within. The twins from 29,999,999 cross the first end.
    const u64 last = first + 30'000'000;
    CHECK(tuplets("twins", first, last) == primesieve::count_twins(first, last + 2));
    CHECK(tuplets("triplets", first, last) == primesieve::count_triplets(first, last + 6));
    CHECK(tuplets("0,2,6,8", first, last, {.threads = 1}) == primesieve::count_quadruplets(first, last + 8));
  }
  CHECK(tuplets("twins", 3, 3) == 1);
  CHECK(tuplets("0,2,4", 0, 1000) == 1);
}

TEST_CASE("lists and iterators agree with libprimesieve") {
  std::mt19937_64 random(3);
  for (u64 round = 0; round < 400; ++round) {
    // The first rounds straddle 2^16, where the plain sieve hands over.
    const u64 first = round < 20 ? round : round < 60 ? 65'500 + round : any_size(random, 48);
    const u64 last = first + any_size(random, 23);
    CAPTURE(first, last);
    const std::vector<uint128> expected = peer_primes(first, last);
    REQUIRE((all_of(primes(first, last)) == expected));
    std::vector<uint128> iterated;
    for (const uint128 prime : iterate(first)) {
      if (prime > last) break;
      iterated.push_back(prime);
    }
    REQUIRE((iterated == expected));
  }
}

TEST_CASE("a list of many parts misses nothing between them") {
  const u64 last = 1'000'000'000;
  for (const bool has_end : {true, false}) {
    const Options options{.threads = 2, .memory_bytes = 32 << 20};
    uint128 sum = 0;
    for (const uint128 prime : has_end ? primes(0, last, options) : iterate(0, options)) {
      if (prime > last) break;
      sum += prime;
    }
    CHECK(sum == 24'739'512'092'254'535);  // OEIS A046731
  }
}

TEST_CASE("all calls go past 2^64") {
  const uint128 edge = uint128{1} << 64;
  const std::vector<uint128> around{edge - 95, edge - 83, edge - 59, edge + 13,
                                    edge + 37, edge + 51, edge + 81, edge + 93};
  CHECK(all_of(primes(edge - 100, edge + 100)) == around);
  CHECK(count(edge - 100, edge + 100) == around.size());
  CHECK(tuplets("0,72", edge - 100, edge - 1) == 1);
  CHECK(*iterate(edge).begin() == edge + 13);
  CHECK(to_decimal(edge + 13) == "18446744073709551629");
}

TEST_CASE("a list is right on both sides of a multiple of 2^64, wherever it begins") {
  const uint128 multiple = uint128{GENERATE(1U, 2U, 15U, 54'210U)} << 64;
  std::vector<uint128> expected;
  for (uint128 n = multiple + 500; n >= multiple - 500; --n) {
    if (count(n, n) == 1) expected.insert(expected.begin(), n);
    CAPTURE(n);
    REQUIRE((all_of(primes(n, multiple + 500)) == expected));
  }
  CHECK(expected.front() < multiple);
  CHECK(expected.back() > multiple);
  const std::vector<uint128> wide = all_of(primes(multiple - 100'000, multiple + 100'000));
  CHECK(wide.size() == count(multiple - 100'000, multiple + 100'000));
  CHECK(std::is_sorted(wide.begin(), wide.end()));
}

TEST_CASE("an iterator without an end fails after the last prime below 1e24") {
  Primes range = iterate(kMaxNumber - 300);
  auto prime = range.begin();
  CHECK(*prime == kMaxNumber - 257);
  CHECK_THROWS_WITH(++prime, "the next prime is beyond 1e24, where the sieve ends");
  CHECK_THROWS_AS(range.begin(), Error);
}

TEST_CASE("a second loop goes on where the first left off") {
  Primes range = primes(0, 20);
  auto prime = range.begin();
  CHECK(*prime++ == 2);
  CHECK(*++prime == 5);
  const std::vector<uint128> rest = all_of(std::move(range));
  CHECK(rest == std::vector<uint128>{5, 7, 11, 13, 17, 19});
}

TEST_CASE("calls from several threads do not disturb each other") {
  const auto ask = [] {
    return std::vector<uint128>{pi(power(10, 12)), nth(power(10, 8)),
                                count(power(10, 15), power(10, 15) + 1'000'000),
                                tuplets("twins", 0, power(10, 8)), all_of(primes(0, power(10, 7))).size()};
  };
  const std::vector<uint128> expected{37'607'912'018, 2'038'074'743,
                                      primesieve::count_primes(1'000'000'000'000'000, 1'000'000'001'000'000),
                                      440'312, 664'579};
  std::array<std::future<std::vector<uint128>>, 6> answers;
  for (auto& answer : answers) answer = std::async(std::launch::async, ask);
  for (auto& answer : answers) CHECK(answer.get() == expected);
}

}  // namespace
}  // namespace primeherd
