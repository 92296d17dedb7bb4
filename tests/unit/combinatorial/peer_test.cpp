// Whole counts against libprimecount, and narrow tasks at great heights against plain sums that take their
// primes from libprimesieve and their π and φ from libprimecount.
#include <map>
#include <primecount.hpp>
#include <primesieve.hpp>

#include "common/combinatorial/cost.hpp"
#include "tests/unit/combinatorial/reference.hpp"

namespace primeherd::test {
namespace {

using namespace combinatorial;

u64 count(u128 x, Options options = {}, Variant variant = Variant::kFirst) {
  Progress progress;
  return static_cast<u64>(pi(x, options, progress, variant).value());
}

u64 peer_pi(u64 x) {
  primecount::set_num_threads(1);
  return primecount::pi(static_cast<std::int64_t>(x));
}

/// Keeps the primes in blocks, so that many points near each other cost one count.
class PeerPrimes {
 public:
  std::vector<u64> primes(u64 first, u64 last) {
    std::vector<u64> found;
    for (u64 index = first / kBlock; index <= last / kBlock; ++index) {
      const std::vector<u64>& all = block(index);
      found.insert(found.end(), std::lower_bound(all.begin(), all.end(), first),
                   std::upper_bound(all.begin(), all.end(), last));
    }
    return found;
  }

  u64 pi(u64 n) {
    const u64 index = n / kBlock;
    if (!before_.contains(index)) {
      before_[index] = before_.contains(index - 1)   ? before_[index - 1] + block(index - 1).size()
                       : before_.contains(index + 1) ? before_[index + 1] - block(index).size()
                                                     : peer_pi(index * kBlock);
    }
    const std::vector<u64>& all = block(index);
    return before_[index] + (std::upper_bound(all.begin(), all.end(), n) - all.begin());
  }

 private:
  static constexpr u64 kBlock = 1 << 22;

  const std::vector<u64>& block(u64 index) {
    std::vector<u64>& all = blocks_[index];
    if (all.empty()) primesieve::generate_primes(index * kBlock, (index + 1) * kBlock - 1, &all);
    return all;
  }

  std::map<u64, std::vector<u64>> blocks_;
  std::map<u64, u64> before_;
};

/// In little more than the least budget.
void check_narrow(const Parameters& parameters, Term term, u128 begin, u64 width) {
  static PeerPrimes peer;
  std::map<std::pair<u64, u64>, u64> phis;
  const Oracle oracle{[](u64 first, u64 last) { return peer.primes(first, last); },
                      [](u64 n) { return peer.pi(n); },
                      [&](u64 n, u64 b) {
                        u64& phi = phis[{n, b}];
                        if (phi == 0)
                          phi = primecount::phi(static_cast<std::int64_t>(n), static_cast<std::int64_t>(b));
                        return phi;
                      }};
  const Task task{parameters, term, {begin, begin + width}};
  INFO(describe(task));
  const i128 expected = plain_sum(task, oracle);
  CHECK(expected != 0);
  const u64 budget = least_memory_bytes(parameters, term) + (16 << 20);
  CHECK(decimal(compute(task, {.threads = 2, .memory_bytes = budget}).total) == decimal(expected));
}

u64 prime_from(u64 n) { return primesieve::nth_prime(1, n - 1); }

/// A y for which the leaves of D with the least points are few: those of p with m just below y.
void check_first_leaves_of_d(u128 x, u64 near_p, u64 width = 8) {
  const u64 p = prime_from(near_p);
  check_narrow(parameters_with_y(x, static_cast<u64>(x / power(p, 3))), Term::kD, p * p, width);
}

void check_height(unsigned exponent, u64 y) {
  const u128 x = power(10, exponent);
  const Parameters parameters = parameters_with_y(x, y);
  const u128 cube_root = extent(parameters, Term::kSigma).end - 1;
  check_narrow(parameters, Term::kPhi0, 1, 5000);
  check_narrow(parameters, Term::kPhi0, y - 4999, 5000);
  check_narrow(parameters, Term::kSigma, 0, 1);
  check_narrow(parameters, Term::kSigma, cube_root - 5000, 5000);
  check_narrow(parameters, Term::kSigma, prime_from(parameters.x_star + 1), 1);
  check_narrow(parameters, Term::kLowAC, cube_root - 5000, 5000);
  // The least p whose leaves of C reach below y, where the reflection takes them.
  check_narrow(parameters, Term::kLowAC, prime_from(static_cast<u64>(x / y / y) + 1), 1);
  check_narrow(parameters, Term::kHighAC, isqrt(x) - isqrt(x) / 50, 1'000'000);
  check_narrow(parameters, Term::kB, isqrt(x), 1'000'000);
}

}  // namespace

TEST_CASE("pi equals libprimecount's for every x up to 1e5") {
  for (u64 x = 0; x <= 100'000; ++x) {
    if (count(x) != peer_pi(x)) FAIL("x = " << x);
  }
  CHECK(count(100'000) == 9592);
}

TEST_CASE("pi equals libprimecount's for random x up to 1e13") {
  Random random(4);
  for (int round = 0; round < 2000; ++round) {
    const u64 x = log_uniform(random, 100'000, 10'000'000'000'000);
    const Options options{static_cast<unsigned>(uniform(random, 1, 3)), least_memory_bytes(x)
                                                                            << uniform(random, 0, 3)};
    CAPTURE(x);
    REQUIRE(count(x, options, round % 2 == 0 ? Variant::kFirst : Variant::kSecond) == peer_pi(x));
  }
}

TEST_CASE("whole small counts are right on every path of a large one") {
  Random random(10);
  for_each_target([&] {
    for (int round = 0; round < 25; ++round) {
      const u64 x = log_uniform(random, 1'000'000'000, 30'000'000'000'000);
      const Parameters parameters =
          round % 3 == 0 ? random_parameters(random, x) : choose_parameters(x, 1 << 30);
      // A y near its bounds would take minutes.
      if (x / parameters.y > 200'000'000 || parameters.z > 2'000'000) continue;
      Counter counter({.threads = static_cast<unsigned>(uniform(random, 1, 3)),
                       .sizes = small_sizes(random, parameters)});
      INFO(describe({parameters}));
      CAPTURE(round);
      TermTotals totals{};
      for (const Term term : kTerms) {
        const Task task{parameters, term, extent(parameters, term)};
        const Sums sums = compute(counter, task);
        REQUIRE(sums == compute(task));
        totals.at(static_cast<std::size_t>(term)) = sums.total;
      }
      REQUIRE(decimal(combine(totals)) == decimal(peer_pi(x)));
    }
  });
}

TEST_CASE("pi is right where x is on the bounds of the sums") {
  // From primecount 8.7.
  CHECK(count(10'000'000'019) == 455'052'512);
  CHECK(count(999'999'999'989) == 37'607'912'018);
  CHECK(count(123'456'789'012'345) == 3'930'144'644'714);
  const Options options{.threads = 2};
  CHECK(count(power(215'443, 3), options) == 279'236'568'360'654);
  CHECK(count(power(9973, 4) - 1, options) == 276'318'277'588'009);
  CHECK(count(power(99'999'989, 2), options, Variant::kSecond) == 279'238'281'319'527);
  CHECK(count(power(2, 53) + 1, {2, least_memory_bytes(power(2, 53) + 1)}) == 252'252'704'148'404);
}

TEST_CASE("pi is right on both sides of 2^64", "[.slow]") {
  CHECK(count(4'185'296'581'467'695'669, {.threads = 2}) == 100'000'000'000'000'000);  // Deléglise
  CHECK(count(4 * power(10, 19), {.threads = 2}) == 906'790'515'105'576'571);          // Deléglise
}

TEST_CASE("narrow tasks at 1e22 equal their plain sums") {
  check_height(22, 200'000'000);
  const Parameters parameters = parameters_with_y(power(10, 22), 200'000'000);
  check_narrow(parameters, Term::kHighAC, 300'000'000, 3);
  check_narrow(parameters, Term::kB, power(10, 22) / 200'000'001 - 20'000'000, 20'000'000);
  check_narrow(parameters, Term::kD, 100'000'000'000, 300);
  check_first_leaves_of_d(power(10, 22), 10'000);
}

TEST_CASE("narrow tasks at 1e26 equal their plain sums") {
  check_height(26, 6'000'000'000);
  check_first_leaves_of_d(power(10, 26), 170'000, 2000);  // m is a prime
  check_first_leaves_of_d(power(10, 26), 50'000);         // m may be composite
}

TEST_CASE("narrow tasks at 1e30 equal their plain sums") {
  check_height(30, 220'000'000'000);
  check_first_leaves_of_d(power(10, 30), 200'000);
}

}  // namespace primeherd::test
