#include <algorithm>
#include <mutex>

#include "common/sieve/primality.hpp"
#include "common/sieve/tuplets/tuplet_search.hpp"
#include "tests/unit/sieve/plain_search.hpp"

namespace primeherd::test {
namespace {

using namespace sieve;

std::vector<TupletCounts> count_tuplets(std::span<const TupletPattern> patterns, Interval interval,
                                        CountBy by = CountBy::kSmallest,
                                        const std::optional<TableRows>& rows = {},
                                        SieveOptions options = {}) {
  Progress progress;
  return TupletSieve(options).count(patterns, interval, by, rows, progress).value();
}

u128 total(const char* text, Interval interval, CountBy by = CountBy::kSmallest) {
  u128 sum = 0;
  for (const TupletCounts& counts : count_tuplets(parse_patterns(text), interval, by))
    sum += counts.tally.count;
  return sum;
}

TupletSink append_tuplets_to(std::vector<Tuplet>& all) {
  return [&all](std::span<const Tuplet> tuplets) { all.insert(all.end(), tuplets.begin(), tuplets.end()); };
}

std::vector<Tuplet> list_tuplets(std::span<const TupletPattern> patterns, Interval interval, CountBy by) {
  std::vector<Tuplet> all;
  Progress progress;
  REQUIRE(TupletSieve({.threads = 2}).list(patterns, interval, by, append_tuplets_to(all), progress));
  return all;
}

Interval around(const char* middle, u128 radius) {
  const u128 n = from_decimal(middle).value();
  return Interval::closed(n - radius, n + radius);
}

CountBy either_rule(Random& random) { return random.below(2) == 0 ? CountBy::kSmallest : CountBy::kLargest; }

TupletTally tally_with(const TupletPattern& pattern, const TupletPlan& plan, Interval interval) {
  struct Adder : TupletReceiver {
    Adder(TupletTally& sum, std::mutex& sum_lock) : tally(sum), lock(sum_lock) {}
    void take(std::span<const u128> tuplets) override {
      const std::lock_guard guard(lock);
      for (const u128 smallest : tuplets) tally += {1, tuplet_checksum(smallest)};
    }
    TupletTally& tally;
    std::mutex& lock;
  };
  TupletTally tally;
  std::mutex lock;
  Progress progress;
  Meter meter(progress, 1);
  TupletEngine().run(pattern, plan, interval, meter, [&] { return std::make_unique<Adder>(tally, lock); });
  return tally;
}

/// With caches so small that edges are everywhere.
TupletPlan forced_plan(std::size_t wheel_primes, u64 limit, Interval interval, Random& random) {
  const auto rows = static_cast<u32>(interval.width() / primorial(wheel_primes) + 1);
  return {.tiers = {.geometry = {.block_bytes = 3072,
                                 .segment_bytes = 4096,
                                 .small_limit = 1500,
                                 .block_limit = 9000},
                    .limit = limit,
                    .chunk_rows = rows - static_cast<u32>(random.below(rows * 2 / 3 + 1)),
                    .threads = 2},
          .wheel_primes = wheel_primes,
          .mask_count =
              kPatternsPerPass * static_cast<std::size_t>(random.any_size(kMostMasks / kPatternsPerPass))};
}

}  // namespace

TEST_CASE("known counts of tuplets", "[tuplets]") {
  CHECK(total("twins", Interval::closed(0, 30)) == 5);
  CHECK(total("twins", Interval::closed(0, 30), CountBy::kLargest) == 4);
  CHECK(total("sextuplets", Interval::closed(7, 7)) == 1);
  CHECK(total("0,2,4", Interval::closed(0, kMaxNumber)) == 1);
  CHECK(total("0,1", Interval::closed(0, kMaxNumber)) == 1);
  CHECK(total("0,4,6", Interval::closed(0, power(10, 8))) == 55'556);
  CHECK(total("0,210,420", Interval::closed(power(10, 15), power(10, 15) + power(10, 7))) == 4160);
  CHECK(total("0,2,6,12", around("18446744073709551616", power(10, 7))) == 51);
  CHECK(total("0,2,6,8,12,18,20,26,30,32,36,42,48,50", around("21817283854511261", power(10, 13))) == 1);
  CHECK(total("0,4,6,10,16,18,24,28,30,34,40,46,48,54,58,60,66",
              around("47624415490498763963983", power(10, 15))) == 1);
}

TEST_CASE("known counts of tuplets over wide ranges", "[tuplets][native]") {
  CHECK(total("twins", Interval::closed(0, power(10, 10)), CountBy::kLargest) == 27'412'679);
  CHECK(total("sextuplets", {power(2, 64) - power(10, 12), power(2, 64) + power(10, 12)}) == 4488);
}

TEST_CASE("the checksum of a tuplet is fixed, since results that hold it are stored", "[tuplets]") {
  CHECK(tuplet_checksum(0) == 0xe220'a839'7b1d'cdaf);  // SplitMix64's first two outputs from the seed 0
  CHECK(tuplet_checksum(power(2, 64)) == 0x6e78'9e6a'a1b9'65f4);
}

TEST_CASE("a strong pseudoprime to the base 2 makes no sextuplet", "[tuplets]") {
  const Interval interval = around(GENERATE("156502671571374757", "19023809129048783947"), 1000);
  for_each_vector_target([&] {
    std::vector<u128> probable;
    for (u128 n = interval.begin | 1; n < interval.end; n += 2) probable.push_back(n);
    for (const u32 offset : {0, 4, 6, 10, 12, 16}) probable.resize(keep_probable_primes(probable, offset));
    CHECK(probable.size() == 1);
    CHECK(total("sextuplets", interval) == 0);
  });
}

TEST_CASE("random patterns on random windows at every height equal a plain search", "[tuplets]") {
  Random random(31);
  for (unsigned exponent = 0; exponent <= 24; ++exponent) {
    const u128 end = std::max<u128>(power(10, exponent), 20'000 * (exponent + 1)) + 1;
    const Interval window{end - std::min<u128>(end, exponent < 16 ? 400'000 : 100'000), end};
    const PlainSearch plain(window);
    for (int round = 0; round < 4; ++round) {
      const std::array patterns{
          plain.occurring_pattern(static_cast<std::size_t>(random.any_size(32)), random),
          plain.occurring_pattern(2 + round % 2, random)};
      const Interval part = round % 2 == 0 ? window : random_part(window, random);
      const CountBy by = either_rule(random);
      const Grid even = random.grid_for(part);
      const TableRows rows = round == 2 ? TableRows{0, 2, true} : TableRows{even.origin, even.step};
      CAPTURE(part, by, to_string(patterns[0]), to_string(patterns[1]), rows.first, rows.step);
      REQUIRE((count_tuplets(patterns, part, by, rows, {.threads = 3}) ==
               plain.counts(patterns, part, by, rows)));
      REQUIRE((list_tuplets(patterns, part, by) == plain.tuplets(patterns, part, by)));
    }
  }
}

TEST_CASE("tuplets that contain a prime of the wheel, of a mask or of the sieve are found", "[tuplets]") {
  const Interval window{0, 30'000'000};
  const PlainSearch plain(window);
  Random random(32);
  for (const u32 smallest : {2, 3, 5, 7, 11, 47, 509, 3793, 4093, 4099, 5471}) {
    const std::array patterns{
        PlainSearch({smallest, smallest + 1}).occurring_pattern(2 + smallest % 5, random)};
    const CountBy by = either_rule(random);
    CAPTURE(to_string(patterns[0]), by);
    const std::vector<Tuplet> tuplets = list_tuplets(patterns, window, by);
    REQUIRE(std::ranges::count(tuplets, Tuplet{smallest}) == 1);
    REQUIRE((tuplets == plain.tuplets(patterns, window, by)));
  }
}

TEST_CASE("the square of a prime is no member, even just beyond the interval", "[tuplets]") {
  // For both, p^2 - 2 is prime.
  const u128 prime = GENERATE(4153, 1048627);
  const Interval interval{prime * prime - 2, prime * prime - 1};
  REQUIRE(is_prime(interval.begin));
  const TupletPattern twins({0, 2});
  Random random(33);
  for (const u128 limit : {prime - 1, prime}) {
    CHECK(tally_with(twins, forced_plan(2, static_cast<u64>(limit), interval, random), interval).count == 0);
  }
}

TEST_CASE("any split adds up, by either member", "[tuplets]") {
  Random random(34);
  TupletSieve sieve({.threads = 2});
  Progress progress;
  for (const char* text : {"twins", "0,9996", "triplets", "0,2,6,8,12,18"}) {
    const std::vector<TupletPattern> patterns = parse_patterns(text);
    for (const u128 begin : {u128{0}, power(10, 13), power(2, 64) - 1'000'000}) {
      const Interval whole{begin, begin + random.any_size(3) * 10'000'000};
      const CountBy by = either_rule(random);
      std::vector<TupletCounts> sums(patterns.size());
      for (Interval rest = whole; !rest.empty();) {
        const Interval part{rest.begin, rest.begin + random.any_size(rest.width())};
        const std::vector<TupletCounts> counts = sieve.count(patterns, part, by, {}, progress).value();
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i].tally += counts[i].tally;
        rest.begin = part.end;
      }
      CAPTURE(text, whole, by);
      REQUIRE((sums == count_tuplets(patterns, whole, by)));
    }
  }
}

TEST_CASE("every wheel, limit and vector target finds the same tuplets", "[tuplets]") {
  Random random(35);
  for (const u128 begin : {power(10, 11), kMaxNumber - 600'000}) {
    const Interval window{begin, begin + (begin < power(2, 64) ? 6'000'000 : 600'000)};
    const PlainSearch plain(window);
    for (std::size_t wheel_primes = 1; wheel_primes <= 7; ++wheel_primes) {
      const std::array patterns{plain.occurring_pattern(wheel_primes < 6 ? wheel_primes : 16, random)};
      const TupletTally expected = plain.counts(patterns, window, CountBy::kSmallest, {})[0].tally;
      REQUIRE(expected.count > 0);
      for_each_vector_target([&] {
        const auto limit = static_cast<u64>(random.any_size(wheel_primes < 6 ? 1'000'000 : 10'000));
        const TupletPlan plan = forced_plan(wheel_primes, limit, window, random);
        CAPTURE(window, to_string(patterns[0]), wheel_primes, limit, plan.mask_count, plan.tiers.chunk_rows);
        REQUIRE((tally_with(patterns[0], plan, window) == expected));
      });
    }
  }
}

TEST_CASE("the indexed tier strikes members that lie many rows further", "[tuplets]") {
  const Interval window{power(10, 14) + 17, power(10, 14) + 20'000'000};
  const PlainSearch plain(window);
  Random random(36);
  for (std::size_t wheel_primes = 3; wheel_primes <= 5; ++wheel_primes) {
    const std::array patterns{TupletPattern({0, wheel_primes == 4 ? 2U : 9998U})};
    const TupletTally expected = plain.counts(patterns, window, CountBy::kSmallest, {})[0].tally;
    for_each_vector_target([&] {
      TupletPlan plan = forced_plan(wheel_primes, full_limit(patterns[0], window.end), window, random);
      plan.tiers.modulus = static_cast<u32>(primorial(wheel_primes));
      plan.tiers.large_primes = LargePrimes::kIndexed;
      CAPTURE(wheel_primes, plan.tiers.chunk_rows);
      REQUIRE((tally_with(patterns[0], plan, window) == expected));
    });
  }
}

TEST_CASE("a listing whose parts hold more tuplets than predicted is still whole", "[tuplets]") {
  const Interval window{0, 12'000};
  const std::vector<TupletPattern> patterns{TupletPattern({0, 2}), TupletPattern({0, 2, 6}),
                                            TupletPattern({0, 2, 4})};
  TupletEngine engine;
  Progress progress;
  std::vector<Tuplet> listed;
  TupletSearch(engine, {}).list(patterns, window, CountBy::kLargest, 3, append_tuplets_to(listed), progress);
  CHECK((listed == PlainSearch(window).tuplets(patterns, window, CountBy::kLargest)));
}

TEST_CASE("tuplets beyond the range are refused, and an exception from the sink reaches the caller",
          "[tuplets]") {
  const std::vector<TupletPattern> twins = parse_patterns("twins");
  CHECK_THROWS_AS(count_tuplets(twins, {kMaxNumber, kMaxNumber + 2}), std::invalid_argument);
  Progress progress;
  const TupletSink refuse = [](std::span<const Tuplet>) { throw std::domain_error("full"); };
  CHECK_THROWS_AS(TupletSieve({}).list(twins, {0, 100'000}, CountBy::kSmallest, refuse, progress),
                  std::domain_error);
}

}  // namespace primeherd::test
