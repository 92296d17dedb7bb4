// The count by class, against plain sums, the plain count, the sieve and published values.
#include <numeric>

#include "common/combinatorial/cost.hpp"
#include "common/numbers/input_error.hpp"
#include "tests/unit/combinatorial/classes_reference.hpp"

namespace primeherd::test {
namespace {

using namespace combinatorial;
using classes::ClassSums;
using classes::Totals;

ClassSums by_class(const Task& task, const Options& options = {}) {
  Progress progress;
  return classes::compute(task, options, progress).value();
}

Totals classes_up_to(u128 x, const Options& options = {}, Variant variant = Variant::kFirst) {
  Progress progress;
  return classes::count(x, options, progress, variant).value();
}

Totals sieved_classes(Interval interval) {
  Progress progress;
  const Tally tally = Sieve({}).count(interval, std::nullopt, progress).value().tally;
  Totals counts;
  std::ranges::copy(tally.classes, counts.begin());
  return counts;
}

i128 sum_of(const Totals& counts) { return std::accumulate(counts.begin(), counts.end(), i128{0}); }

/// The primes from 7 on in one class of a divisor of 120.
std::string in_class(const Totals& counts, unsigned modulus, unsigned residue) {
  i128 sum = 0;
  for (classes::Class of = 0; of < kClassCount; ++of)
    sum += classes::residue_of(of) % modulus == residue ? counts[of] : 0;
  return decimal(sum);
}

/// F and φ from the kernel of the sieve, for a few numbers at any height up to which it can count.
ClassOracle narrow_oracle() {
  const auto known = std::make_shared<std::map<u64, Residues>>(std::map<u64, Residues>{{0, {}}});
  const auto primes_up_to = [known](u64 n) {
    const auto& [below, counts] = *std::prev(known->upper_bound(n));
    if (below == n) return counts;
    Residues more;
    const Totals sieved = sieved_classes({below + 1, n + 1});
    for (classes::Class of = 0; of < kClassCount; ++of) more[classes::residue_of(of)] = sieved[of];
    return (*known)[n] = counts + more;
  };
  const auto primes = [](u64 first, u64 last) {
    const std::vector<u128> found = Sieve({}).primes(Interval::closed(first, last));
    return std::vector<u64>(found.begin(), found.end());
  };
  // Just at the square of the next prime p, the survivors are 1, the primes from p on, and p².
  const auto phi = [=](u64 n, u64 b) {
    const u64 p = primes(0, isqrt(n)).at(b);
    REQUIRE(n < p * (p + 2));
    return primes_up_to(n) - primes_up_to(p - 1) + Residues::of(1) + Residues::of(p * p);
  };
  return {{primes}, primes_up_to, phi};
}

}  // namespace

TEST_CASE("every term by class equals its plain sum, whole and in part") {
  Random random(21);
  const ClassOracle oracle = sieved_class_oracle(220'000);
  for_each_target([&] {
    for (int round = 0; round < 24; ++round) {
      const Parameters parameters = random_parameters(random, log_uniform(random, 1000, 100'000'000));
      const Options options{.threads = static_cast<unsigned>(uniform(random, 1, 3)),
                            .sizes = round % 2 == 0 ? Sizes{} : small_sizes(random, parameters)};
      for (const Term term : kTerms) {
        for (const Interval interval : random_cut(random, extent(parameters, term), 2)) {
          const Task task{parameters, term, interval};
          INFO(describe(task));
          REQUIRE(decimals(by_class(task, options).total) == decimals(plain_class_sum(task, oracle)));
        }
      }
    }
  });
}

TEST_CASE("the classes of any cut add up to a sieve's, and their states chain") {
  Random random(22);
  for_each_target([&] {
    for (int round = 0; round < 8; ++round) {
      const Parameters parameters = random_parameters(random, log_uniform(random, 1000, 2'000'000'000));
      const Options options{.threads = static_cast<unsigned>(uniform(random, 1, 3)),
                            .sizes = small_sizes(random, parameters)};
      std::array<Totals, kTerms.size()> totals;
      for (const Term term : kTerms) {
        std::optional<u64> state;
        for (const Interval interval : random_cut(random, extent(parameters, term), 4)) {
          const Task task{parameters, term, interval};
          INFO(describe(task));
          const ClassSums sums = by_class(task, options);
          totals.at(static_cast<std::size_t>(term)) += sums.total;
          REQUIRE(sums.state_at_begin == state.value_or(sums.state_at_begin));
          state = sums.state_at_end;
          const std::size_t slice = uniform(random, 0, sums.slices.size() - 1);
          REQUIRE(decimals(by_class({parameters, term, slices(interval)[slice]}).total) ==
                  decimals(sums.slices[slice]));
        }
      }
      INFO(describe({parameters}));
      REQUIRE(decimals(classes::combine(totals)) ==
              decimals(sieved_classes(Interval::closed(0, parameters.x))));
    }
  });
}

TEST_CASE("the classes are a sieve's for every small x") {
  for (u64 x = 0; x <= 1500; ++x) {
    if (classes_up_to(x) != sieved_classes(Interval::closed(0, x))) FAIL("x = " << x);
  }
  CHECK(in_class(classes_up_to(100), 10, 3) == "6");
}

TEST_CASE("two counts by class differ by a sieve's classes, and add up to the plain count", "[native]") {
  Random random(23);
  for (int round = 0; round < 12; ++round) {
    const u64 x = log_uniform(random, 10'000'000'000, 200'000'000'000'000);
    const u64 lower = x - log_uniform(random, 1, 100'000'000);
    CAPTURE(x, lower);
    const Totals counts = classes_up_to(x, {.threads = 2});
    const Options other{.sizes = round % 2 == 0 ? Sizes{}
                                                : small_sizes(random, choose_parameters(lower, 1 << 30))};
    REQUIRE(decimals(counts - classes_up_to(lower, other, Variant::kSecond)) ==
            decimals(sieved_classes({lower + 1, x + 1})));
    Progress progress;
    REQUIRE(decimal(sum_of(counts) + 3) == to_string(pi(x, {}, progress).value()));
  }
}

TEST_CASE("every vector target gives the published classes of 1e13") {
  // OEIS A091098, A091115 and A073505 to A073508, less the primes 3 and 5.
  for_each_target([] {
    const Totals counts = classes_up_to(power(10, 13), {.threads = 2});
    CHECK(in_class(counts, 4, 1) == decimal(173'032'709'183 - 1));
    CHECK(in_class(counts, 6, 1) == "173032692013");
    CHECK(in_class(counts, 10, 1) == "86516370000");
    CHECK(in_class(counts, 10, 3) == decimal(86'516'427'946 - 1));
    CHECK(in_class(counts, 10, 7) == "86516367790");
    CHECK(in_class(counts, 10, 9) == "86516371101");
  });
}

TEST_CASE("the published classes of 1e18", "[.slow]") {
  const Totals counts = classes_up_to(power(10, 18), {.threads = 2});
  CHECK(in_class(counts, 4, 1) == decimal(12'369'977'142'579'584 - 1));
  CHECK(in_class(counts, 4, 3) == decimal(12'369'977'145'161'275 - 1));
  CHECK(in_class(counts, 6, 1) == "12369977130823969");
}

TEST_CASE("narrow tasks by class at 1e22 and 1e30 equal their plain sums", "[native]") {
  const ClassOracle oracle = narrow_oracle();
  const auto check = [&](const Parameters& parameters, Term term, u128 begin, u64 width) {
    const Task task{parameters, term, {begin, begin + width}};
    INFO(describe(task));
    const std::string expected = decimals(plain_class_sum(task, oracle));
    CHECK(expected != decimals(Totals{}));
    CHECK(decimals(by_class(task, {2, classes::least_memory_bytes(parameters, term) + (16 << 20)}).total) ==
          expected);
  };
  const auto [exponent, y, p] = GENERATE(std::tuple{22U, u64{200'000'000}, u64{10'007}},
                                         std::tuple{30U, u64{220'000'000'000}, u64{100'003}});
  const u128 x = power(10, exponent);
  const Parameters parameters = parameters_with_y(x, y);
  const u128 cube_root = extent(parameters, Term::kSigma).end - 1;
  check(parameters, Term::kPhi0, y - 299, 300);
  check(parameters, Term::kSigma, cube_root - 300, 300);
  check(parameters, Term::kLowAC, cube_root - 300, 300);
  // The first leaves of D are those of p with m just below y.
  check(parameters_with_y(x, static_cast<u64>(x / power(p, 3))), Term::kD, p * p, exponent == 22 ? 4 : 1);
}

TEST_CASE("narrow tasks by class at great heights add up to the plain count's", "[native]") {
  const Parameters parameters = parameters_with_y(power(10, 22), 1'000'000'000);
  const auto [term, begin, width] = GENERATE(std::tuple{Term::kD, 600'000'000'000, 10'000'000},
                                             std::tuple{Term::kD, 30'000'000'000, 100'000},
                                             std::tuple{Term::kHighAC, 20'000'000'000, 10'000'000},
                                             std::tuple{Term::kB, 500'000'000'000, 100'000'000});
  const Task task{parameters, term, {static_cast<u128>(begin), static_cast<u128>(begin + width)}};
  INFO(describe(task));
  // In A and B, π counts three primes more than F at each leaf. In C, those cancel.
  i128 more = 0;
  if (term != Term::kD)
    for_each_leaf(task, narrow_oracle().plain,
                  [&](const Leaf& leaf) { more += leaf.kind == Leaf::Kind::a_or_b ? 3 : 0; });
  CHECK(decimal(sum_of(by_class(task).total) + more) == decimal(compute(task).total));
}

TEST_CASE("a count by class refuses too small a budget, and can be stopped") {
  Progress progress;
  CHECK_THROWS_AS(classes::count(power(10, 24), {.memory_bytes = 70 << 20}, progress), InputError);
  CHECK_THROWS_AS(classes::count(kMaxX + 1, {}, progress), InputError);
  progress.stop = true;
  CHECK_FALSE(classes::count(power(10, 20), {}, progress));
}

}  // namespace primeherd::test
