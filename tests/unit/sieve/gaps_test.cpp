#include <cmath>

#include "common/sieve/cost.hpp"
#include "common/sieve/ordered_primes.hpp"
#include "tests/unit/sieve/plain_search.hpp"

namespace primeherd::test {
namespace {

using namespace sieve;

GapSurvey survey(Interval interval, SieveOptions options = {},
                 const std::optional<GapListing>& listing = {}) {
  Progress progress;
  return GapSieve(options).survey(interval, listing, progress).value();
}

std::vector<Gap> large_gaps(Interval interval, u32 least_size, SieveOptions options = {}) {
  std::vector<Gap> all;
  const auto append = [&](std::span<const Gap> gaps) { all.insert(all.end(), gaps.begin(), gaps.end()); };
  survey(interval, options, GapListing{least_size, append});
  return all;
}

}  // namespace

TEST_CASE("gaps on random windows at every height equal a plain search", "[gaps]") {
  Random random(41);
  for (unsigned exponent = 0; exponent <= 24; ++exponent) {
    const u128 end = power(10, exponent) + 1;
    const Interval window{end - std::min<u128>(end, exponent < 16 ? 3'000'000 : 100'000), end};
    const PlainSearch plain(window);
    for (const Interval part : {window, random_part(window, random), random_part({end - 2, end}, random)}) {
      const auto least_size = static_cast<u32>(random.any_size(300));
      CAPTURE(part, least_size);
      const GapSurvey found = survey(part, {.threads = 3});
      REQUIRE((found == plain.survey(part)));
      REQUIRE(why_impossible(found, part).value_or("possible") == "possible");
      REQUIRE((large_gaps(part, least_size, {.threads = 3}) == plain.gaps(part, least_size)));
    }
  }
}

TEST_CASE("gaps across many stretches and parts match primesieve", "[gaps][native]") {
  const Interval window{power(10, 11) - 12'345, power(10, 11) + 400'000'000};
  const PlainSearch plain(window);
  const SieveOptions options{.threads = 3, .memory_bytes = kMinSieveMemory};
  CHECK((survey(window, options) == plain.survey(window)));
  for (const u32 least_size : {40, 270})
    CHECK((large_gaps(window, least_size, options) == plain.gaps(window, least_size)));
}

TEST_CASE("both wheels give the primes in order on every vector target", "[gaps]") {
  // Rows this low hold more primes than one run of the kernel.
  const Interval interval{1500, 1'500'000};
  const std::vector<u128> expected = Reference(interval).primes(interval);
  const Buffer memory(OrderedPrimes::bytes_for(static_cast<u64>(interval.width())));
  for (const u32 modulus : {30, 210}) {
    for_each_vector_target([&] {
      const Plan plan{.geometry = this_cpu_geometry(),
                      .modulus = modulus,
                      .limit = full_limit(interval.end),
                      .chunk_rows = 1001,
                      .threads = 2};
      Engine engine;
      Progress progress;
      Meter meter(progress, 1);
      const OrderedPrimes ordered(engine, plan, interval, memory, meter);
      std::vector<u128> primes;
      std::array<u32, OrderedPrimes::kMostOffsets> room;
      for (u64 index = 0; index < ordered.batch_count(); ++index) {
        const PrimeBatch batch = ordered.batch(index, room);
        append_to(primes)(batch.base, batch.offsets);
      }
      CAPTURE(modulus);
      REQUIRE((primes == expected));
    });
  }
}

TEST_CASE("the surveys of any split join to that of the whole", "[gaps]") {
  Random random(42);
  for (const u128 begin : {u128{0}, power(10, 13), power(2, 64) - 1'000'000}) {
    const Interval whole{begin, begin + 5'000'000};
    GapSurvey joined = empty_survey(begin);
    for (Interval rest = whole; !rest.empty();) {
      const Interval part{rest.begin, rest.begin + random.any_size(rest.width())};
      joined.append(survey(part));
      rest.begin = part.end;
    }
    CAPTURE(whole);
    REQUIRE((joined == survey(whole)));
    REQUIRE(joined.primes() == primes_in(whole, count(whole).tally));
  }
  CHECK_THROWS_AS(survey({0, 100}).append(survey({102, 200})), std::invalid_argument);
}

TEST_CASE("known records and large gaps", "[gaps]") {
  const std::vector<Gap> records{{2, 1},     {3, 2},      {7, 4},      {23, 6},    {89, 8},
                                 {113, 14},  {523, 18},   {887, 20},   {1129, 22}, {1327, 34},
                                 {9551, 36}, {15683, 44}, {19609, 52}, {31397, 72}};
  CHECK((survey(Interval::closed(0, 31397)).records() == records));

  const Gap beyond_the_end{from_decimal("18361375334787046697").value(), 1550};
  CHECK((large_gaps(Interval::closed(beyond_the_end.start, beyond_the_end.start), 1000) ==
         std::vector{beyond_the_end}));
  CHECK(std::abs(beyond_the_end.merit() - 34.9439) < 5e-5);
  const Gap inside{from_decimal("101412319996363309069").value(), 1854};
  CHECK((large_gaps({inside.start - 500'000, inside.start + 500'000}, 1500) == std::vector{inside}));
}

TEST_CASE("a survey that does not add up is impossible", "[gaps]") {
  const Interval interval{0, 100};
  GapSurvey wrong = survey(interval);  // its sizes are 1, 2, 4, 6 and 8
  std::string cause;
  SECTION("first prime") {
    wrong.first_prime = 3;
    cause = "3 is not the first prime from 0";
  }
  SECTION("next prime") {
    wrong.next_prime = 103;
    cause = "103 is not the first prime from 100";
  }
  SECTION("a count") {
    --wrong.rows[1].count;
    cause = "the gaps add up to 97, not 99";
  }
  SECTION("a count that would wrap the sum") {
    wrong.rows[1].count += u128{1} << 127;
    cause = "there cannot be " + to_string(wrong.rows[1].count) + " gaps of 2";
  }
  SECTION("a start") {
    wrong.rows[2].first.start = 11;
    cause = "the gaps of 4 cannot begin at 11";
  }
  SECTION("a start with a prime inside the gap") {
    wrong.rows[3].first.start = 5;
    cause = "there is no gap of 6 after 5";
  }
  SECTION("the order") {
    std::swap(wrong.rows[1], wrong.rows[2]);
    cause = "the gaps of 2 are out of order";
  }
  CHECK(why_impossible(wrong, interval).value_or("") == cause);
}

TEST_CASE("the estimate of large gaps errs on the high side", "[gaps]") {
  const Interval interval{power(10, 12), power(10, 12) + 20'000'000};
  const PlainSearch plain(interval);
  for (const u32 least_size : {0, 2, 6, 30, 100, 200}) {
    const auto gaps = static_cast<double>(plain.gaps(interval, least_size).size());
    CAPTURE(least_size);
    CHECK(expected_gaps(interval, least_size) > gaps);
    CHECK(expected_gaps(interval, least_size) < 3 * gaps);
  }
  CHECK(gap_seconds(interval, kMinSieveMemory) > sieve_seconds(interval, kMinSieveMemory));
}

}  // namespace primeherd::test
