#include "common/numbers/tally.hpp"

#include <algorithm>

#include "tests/support/catch.hpp"
#include "tests/unit/numbers/trial_division.hpp"

namespace primeherd {
namespace {

bool is_candidate(std::uint64_t n) { return n >= 5 && (n % 6 == 1 || n % 6 == 5); }

template <class Predicate>
u128 count_where(Interval interval, Predicate holds) {
  u128 count = 0;
  for (auto n = static_cast<std::uint64_t>(interval.begin); n < interval.end; ++n) count += holds(n) ? 1 : 0;
  return count;
}

Tally tally_by_trial(Interval interval) {
  static const std::vector<unsigned> residues = coprime_residues(kClassModulus);
  Tally tally;
  for (auto n = static_cast<std::uint64_t>(interval.begin); n < interval.end; ++n) {
    if (!is_prime_by_trial(n)) {
      if (is_candidate(n)) ++tally.lambda;
      continue;
    }
    if (is_prime_by_trial(n + 2)) ++tally.twins;
    if (n > 5) ++tally.classes.at(std::find(residues.begin(), residues.end(), n % 120) - residues.begin());
  }
  return tally;
}

TEST_CASE("coprime residues") {
  CHECK(coprime_residues(1) == std::vector<unsigned>{0});
  CHECK(coprime_residues(12) == std::vector<unsigned>{1, 5, 7, 11});
  CHECK(coprime_residues(kClassModulus).size() == kClassCount);
}

TEST_CASE("counts follow from the tally for every small interval") {
  for (unsigned begin = 0; begin <= 40; ++begin) {
    for (unsigned end = begin; end <= 130; ++end) {
      CAPTURE(begin, end);
      const Interval interval{begin, end};
      const Tally tally = tally_by_trial(interval);
      REQUIRE(candidates_in(interval) == count_where(interval, is_candidate));
      REQUIRE(primes_in(interval, tally) == count_where(interval, is_prime_by_trial));
      REQUIRE(implied_lambda(interval, tally).value() == tally.lambda);
    }
  }
}

TEST_CASE("every class of every divisor of 120 matches trial division") {
  for (const unsigned begin : {0, 3, 4, 6, 1000}) {
    const Interval interval{begin, begin + 700};
    const Tally tally = tally_by_trial(interval);
    for (unsigned modulus = 1; modulus <= kClassModulus; ++modulus) {
      if (kClassModulus % modulus != 0) continue;
      for (unsigned residue = 0; residue < modulus; ++residue) {
        CAPTURE(begin, modulus, residue);
        const auto in_class = [&](std::uint64_t n) { return n % modulus == residue && is_prime_by_trial(n); };
        REQUIRE(primes_in_class(interval, tally, modulus, residue) == count_where(interval, in_class));
      }
    }
  }
}

TEST_CASE("tallies of neighbours add up and subtract") {
  for (unsigned cut = 0; cut <= 200; ++cut) {
    Tally tally = tally_by_trial({0, cut});
    tally += tally_by_trial({cut, 200});
    REQUIRE(tally == tally_by_trial({0, 200}));
    tally -= tally_by_trial({0, cut});
    REQUIRE(tally == tally_by_trial({cut, 200}));
  }
}

TEST_CASE("more primes than candidates imply no lambda, even when their sum wraps") {
  Tally tally;
  tally.classes[0] = 3;
  CHECK_FALSE(implied_lambda({0, 12}, tally).has_value());
  tally.classes[0] = tally.classes[1] = u128{1} << 127;
  CHECK_FALSE(implied_lambda({0, 12}, tally).has_value());
}

TEST_CASE("candidates are counted above 2^64") {
  CHECK(candidates_in({kMaxNumber - 600, kMaxNumber}) == 200);
  CHECK(candidates_in({0, 6 * power(10, 23)}) == 2 * power(10, 23) - 1);
}

TEST_CASE("a grid counts the rows that an interval touches") {
  const Grid grid{.origin = 5, .step = 10, .modulus = 12};
  CHECK(grid.columns() == 5);
  CHECK(grid.rows_in({5, 15}) == 1);
  CHECK(grid.rows_in({14, 16}) == 2);
  CHECK(grid.rows_in({20, 20}) == 0);
}

}  // namespace
}  // namespace primeherd
