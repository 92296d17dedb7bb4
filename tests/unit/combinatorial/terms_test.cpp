// Tasks against plain sums, and against each other.
#include "common/combinatorial/cost.hpp"
#include "tests/unit/combinatorial/reference.hpp"

namespace primeherd::test {

using namespace combinatorial;

TEST_CASE("every term equals its plain sum, whole and in part") {
  Random random(1);
  const Oracle oracle = sieved_oracle(1'100'000);
  for_each_target([&] {
    for (int round = 0; round < 60; ++round) {
      const Parameters parameters = random_parameters(random, log_uniform(random, 1000, 1'000'000'000));
      Counter counter({.threads = static_cast<unsigned>(uniform(random, 1, 3)),
                       .sizes = round % 2 == 0 ? Sizes{} : small_sizes(random, parameters)});
      for (const Term term : kTerms) {
        std::vector<Interval> intervals = random_cut(random, extent(parameters, term), 3);
        intervals.push_back(extent(parameters, term));
        for (const Interval interval : intervals) {
          const Task task{parameters, term, interval};
          INFO(describe(task));
          REQUIRE(decimal(compute(counter, task).total) == decimal(plain_sum(task, oracle)));
        }
      }
    }
  });
}

TEST_CASE("the terms combine to pi at and around exact powers, with any parameters") {
  Random random(2);
  const Oracle oracle = sieved_oracle(3'000'000);
  Counter counter({});
  for (const unsigned exponent : {2U, 3U, 4U}) {
    for (int round = 0; round < 100; ++round) {
      const u128 x = power(uniform(random, exponent == 2 ? 32 : 11,
                                   exponent == 2   ? 1700
                                   : exponent == 3 ? 140
                                                   : 41),
                           exponent) +
                     uniform(random, 0, 2) - 1;
      const Parameters parameters = random_parameters(random, x);
      INFO(describe({parameters}));
      TermTotals totals{};
      for (const Term term : kTerms) {
        totals.at(static_cast<std::size_t>(term)) =
            compute(counter, {parameters, term, extent(parameters, term)}).total;
      }
      REQUIRE(decimal(combine(totals)) == decimal(oracle.pi(static_cast<u64>(x))));
    }
  }
}

TEST_CASE("below the formula's least x, sigma alone counts the primes") {
  const Oracle oracle = sieved_oracle(1000);
  Counter counter({});
  for (u64 x = 0; x < kLeastFormulaX; ++x) {
    const Parameters parameters = choose_parameters(x, least_memory_bytes(x));
    for (const Term term : kTerms) REQUIRE(extent(parameters, term).empty() == (term != Term::kSigma));
    REQUIRE(compute(counter, {parameters, Term::kSigma, extent(parameters, Term::kSigma)}).total ==
            oracle.pi(x));
  }
}

TEST_CASE("any cut adds up, its states chain, and a slice is a task of its own") {
  Random random(3);
  for (int round = 0; round < 40; ++round) {
    const Parameters parameters =
        random_parameters(random, log_uniform(random, 1'000'000, 3'000'000'000'000));
    Counter counter({.threads = static_cast<unsigned>(uniform(random, 1, 4))});
    for (const Term term : kTerms) {
      const Sums whole = compute({parameters, term, extent(parameters, term)});
      i128 total = 0;
      u64 state = whole.state_at_begin;
      for (const Interval interval : random_cut(random, extent(parameters, term), 5)) {
        const Task task{parameters, term, interval};
        INFO(describe(task));
        const Sums sums = compute(counter, task);
        total += sums.total;
        REQUIRE(sums.state_at_begin == state);
        state = sums.state_at_end;
        const std::size_t slice = uniform(random, 0, sums.slices.size() - 1);
        REQUIRE(decimal(compute(counter, {parameters, term, slices(interval)[slice]}).total) ==
                decimal(sums.slices[slice]));
      }
      INFO(describe({parameters, term}));
      REQUIRE(decimal(total) == decimal(whole.total));
      REQUIRE(state == whole.state_at_end);
    }
  }
}

TEST_CASE("B on the main sieve may begin anywhere in a row of its wheel") {
  const Parameters parameters = parameters_with_y(power(10, 12), 20'000);
  Counter planes({.sizes = {.least_b_stretch = 1}});
  for (u128 begin = 21'000'000; begin < 21'000'210; ++begin) {
    const Task task{parameters, Term::kB, {begin, begin + 1'000'000}};
    INFO(describe(task));
    REQUIRE(compute(planes, task) == compute(task));
  }
}

TEST_CASE("the states tell neighbouring points apart") {
  const Parameters parameters = parameters_with_y(power(10, 12), 100'000);
  const auto [term, prime] = GENERATE(std::pair{Term::kHighAC, 500'009U}, std::pair{Term::kB, 2'000'003U},
                                      std::pair{Term::kD, 2'000'003U});
  const Sums sums = compute({parameters, term, {prime, prime + 1}});
  CHECK(sums.state_at_begin != sums.state_at_end);
}

TEST_CASE("every vector target gives the published terms of 1e15") {
  // From primecount's tests.
  const Parameters parameters{power(10, 15), 737'200, 1'474'400, 5623, 8};
  for_each_target([&] {
    Counter counter({.threads = 2});
    const auto total = [&](Term term) {
      return compute(counter, {parameters, term, extent(parameters, term)}).total;
    };
    CHECK(decimal(total(Term::kLowAC) + total(Term::kHighAC)) == "9561261537251");
    CHECK(decimal(total(Term::kB)) == "13558621700511");
    CHECK(decimal(total(Term::kD)) == "23628309295271");
    CHECK(decimal(total(Term::kPhi0)) == "9230903137263");
    CHECK(decimal(total(Term::kSigma)) == "982718153395");
  });
}

TEST_CASE("passes over blocks of m give what one block gives", "[native]") {
  const Parameters parameters{power(10, 18), 90'000'000, 110'000'000, 31'622, 7};
  const auto [term, interval] =
      GENERATE(std::pair{Term::kPhi0, Interval{5, 40'000'000}}, std::pair{Term::kLowAC, Interval{2000, 2400}},
               std::pair{Term::kHighAC, Interval{90'000'000, 92'000'000}},
               std::pair{Term::kD, Interval{400'000'000, 405'000'000}});
  const Task task{parameters, term, interval};
  INFO(describe(task));
  const u64 least = least_memory_bytes(parameters, term);
  REQUIRE((least < memory_bytes(parameters, term, 1) || term == Term::kPhi0));
  const Sums whole = compute(task);
  CHECK(whole.total != 0);
  CHECK(compute(task, {.threads = 1, .memory_bytes = least}) == whole);
  CHECK(compute(task, {.threads = 3, .memory_bytes = least + (8 << 20)}) == whole);
}

TEST_CASE("tasks at great heights give what version 0.1 gave, with its parameters", "[native]") {
  struct Row {
    unsigned exponent;
    u64 y, x_star;
    Term term;
    u64 begin, width;
    const char* total;
    u64 state_at_end;
  };
  const std::vector<Row> rows{
      {22, 1659246008, 316227, Term::kD, 3000000000, 40000, "114458268383166", 3839791206431620856U},
      {22, 1659246008, 316227, Term::kD, 60000000000, 40000000, "14390121879623392", 971250716024725605U},
      {22, 1659246008, 316227, Term::kD, 300000000000, 100000000, "8939460672874367", 16747397919298046149U},
      {22, 1659246008, 316227, Term::kD, 4000000000000, 200000000, "1623838221098712", 13206389982056502629U},
      {22, 1659246008, 316227, Term::kLowAC, 5000000, 400, "692115323141618", 0U},
      {22, 1659246008, 316227, Term::kHighAC, 20000000000, 50000000, "9790778790964442", 884314394U},
      {22, 1659246008, 316227, Term::kB, 3000000000000, 600000000, "3305130829565613", 108361187073U},
      {24, 3029906250, 1000000, Term::kD, 20000000000000, 100000000, "13084238555809363",
       6654733187533700109U},
      {24, 3029906250, 1000000, Term::kB, 18000000000000, 300000000, "22851781256923134", 610492774426U},
      {24, 3029906250, 1000000, Term::kLowAC, 200000, 40, "41355325070724071", 0U},
      {26, 19370653949, 3162277, Term::kHighAC, 3000000000000, 40000000, "239623868662183375", 108341691416U},
      {26, 19370653949, 3162277, Term::kD, 15000000000000, 3000000, "34946263164745275",
       2375244998763294617U},
  };
  for (const Row& row : rows) {
    const Task task{
        {power(10, row.exponent), row.y, row.y, row.x_star, 8}, row.term, {row.begin, row.begin + row.width}};
    INFO(describe(task));
    const Sums sums = compute(task, {.threads = 2, .memory_bytes = 100 << 20});
    CHECK(decimal(sums.total) == row.total);
    CHECK(sums.state_at_end == row.state_at_end);
  }
}

TEST_CASE("slices cover their interval") {
  for (const u64 width : {1U, 2U, 15U, 16U, 17U, 1000U}) {
    const std::vector<Interval> parts = slices({7, 7 + width});
    REQUIRE(parts.size() == std::min<u64>(width, kMaxSlices));
    u128 end = 7;
    for (const Interval part : parts) {
      CHECK(part.begin == end);
      CHECK(part.width() - width / parts.size() <= 1);
      end = part.end;
    }
    CHECK(end == 7 + width);
  }
}

TEST_CASE("terms are found by their names") {
  for (const Term term : kTerms) CHECK(term_named(name(term)) == term);
  CHECK_FALSE(term_named("e"));
}

}  // namespace primeherd::test
