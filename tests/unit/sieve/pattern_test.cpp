// Tuplet patterns, and what is known about their tuplets without finding them.
#include <cmath>
#include <numeric>
#include <set>

#include "common/numbers/input_error.hpp"
#include "common/sieve/tuplets/estimates.hpp"
#include "common/sieve/tuplets/tuplet_engine.hpp"
#include "tests/unit/sieve/plain_search.hpp"

namespace primeherd::test {
namespace {

using namespace sieve;

constexpr u64 kPlanMemory = u64{2} << 30;
constexpr const char* kTwelve = "0,2,6,8,12,18,20,26,30,32,36,42";

TupletPattern pattern_of(const std::string& text) { return parse_patterns(text).at(0); }

/// The patterns as text, or the refusal.
std::string read(const std::string& text) try {
  std::string all;
  for (const TupletPattern& pattern : parse_patterns(text))
    all += (all.empty() ? "" : " ") + to_string(pattern);
  return all;
} catch (const InputError& error) {
  return error.what();
}

std::string even_offsets(unsigned count) {
  std::string text = "0";
  for (unsigned i = 1; i < count; ++i) text += "," + to_string(2 * i);
  return text;
}

bool near(double value, double expected, double share) { return std::abs(value / expected - 1) < share; }

}  // namespace

TEST_CASE("patterns are read from names and from offsets", "[tuplets]") {
  CHECK(read("twins") == "0,2");
  CHECK(read("cousins") == "0,4");
  CHECK(read("triplets") == "0,2,6 0,4,6");
  CHECK(read("quadruplets") == "0,2,6,8");
  CHECK(read("quintuplets") == "0,2,6,8,12 0,4,6,10,12");
  CHECK(read("sextuplets") == "0,4,6,10,12,16");
  CHECK(read("sexy") == "0,6");
  CHECK(read("0") == "0");
  CHECK(read("0, 2, 10000") == "0,2,10000");
  CHECK(read(even_offsets(32)) == even_offsets(32));
}

TEST_CASE("patterns are read as people write them", "[tuplets]") {
  for (const char* text : {"[0,2,6]", "{0, 2, 6}", "( 0 2 6 )", "0 2 6", "0;2;6", "0,2,6\r\n", "0,+2,+6",
                           "n+{0,2,6}", "N + (0, 2, 6)", "{0,2,6}+n", "p, p+2, p+6", "(p, p + 2, p + 6)",
                           "p p+2 p+6", "p+0,p+2,p+6", "(p,\u00a0p\u2009+\u20092, p+6)"}) {
    CAPTURE(text);
    CHECK(read(text) == "0,2,6");
  }
  for (const char* text : {"Twins", "TWIN", " twin ", "twin primes", "twin-prime", "Prime twins"})
    CHECK(read(text) == "0,2");
  CHECK(read("Sexy primes") == "0,6");
  CHECK(read("prime triplet") == read("triplets"));
}

TEST_CASE("a name from triplets on stands for all admissible patterns of the least span", "[tuplets]") {
  unsigned members = 3;
  for (const char* name :
       {"triplets", "quadruplets", "quintuplets", "sextuplets", "septuplets", "octuplets"}) {
    std::vector<std::string> densest;
    // Bit i of the mask stands for the offset 2(i + 1).
    for (u32 end = 2; densest.empty(); end *= 2) {
      for (u32 mask = end / 2; mask < end; ++mask) {
        if (std::popcount(mask) + 1U != members) continue;
        std::vector<u32> offsets{0};
        for (u32 bit = 0; mask >> bit != 0; ++bit) {
          if ((mask >> bit & 1) != 0) offsets.push_back(2 * (bit + 1));
        }
        if (const TupletPattern pattern(offsets); !pattern.covering_prime())
          densest.push_back(to_string(pattern));
      }
    }
    std::vector<std::string> named;
    for (const TupletPattern& pattern : parse_patterns(name)) named.push_back(to_string(pattern));
    std::ranges::sort(densest);
    std::ranges::sort(named);
    CHECK(named == densest);
    CHECK(name_of(parse_patterns(name)) == name);
    ++members;
  }
}

TEST_CASE("members and steps are refused with the offsets that were meant", "[tuplets]") {
  const auto advice = [](const std::string& text) { return read(text).substr(read(text).find("; ") + 2); };
  for (const char* text : {"1,3,7,9", "11 13 17 19", "p-4, p-2, p+2, p+4", "0,8,6,2"})
    CHECK(advice(text).starts_with("write 0,2,6,8 if these are the members"));
  CHECK(read("1,3,7,9") ==
        "'1,3,7,9' is not a pattern: the first offset must be 0; write 0,2,6,8 if these are the members");
  CHECK(advice("2,4,2") == "write 0,2,6,8 if these are the steps between members");
  CHECK(advice("0,4,2,4,2,4") == "write 0,4,6,10,12,16 if these are the steps between members");
  CHECK(advice("2,4") ==
        "write 0,2 if these are the members, or 0,2,6 if these are the steps between members");
  CHECK(advice("2,6,8") == "write 0,4,6 if these are the members, or 0,2,6,8 if the 0 was left out");
  CHECK(advice("2") == "write 0,2 if the 0 was left out");
  CHECK(advice("3,5,7") ==
        "write 0,2,4 if these are the members, or 0,3,5,7 if the 0 was left out, or "
        "0,3,8,15 if these are the steps between members");
}

TEST_CASE("a text that is no pattern is refused with its cause", "[tuplets]") {
  CHECK(read("0,6,2").starts_with("'0,6,2' is not a pattern: the offsets must ascend, but 2 follows 6;"));
  CHECK(read("0,2,2").starts_with("'0,2,2' is not a pattern: it has the offset 2 twice;"));
  CHECK(read("0,-2").starts_with("'0,-2' is not a pattern: no offset may be negative;"));
  CHECK(read("0,10001").ends_with("no offset may exceed 10000"));
  CHECK(read("0,4294967298").ends_with("no offset may exceed 10000"));
  CHECK(read(even_offsets(33)).ends_with("it has 33 offsets, and the most is 32"));
  for (const char* text : {"",          ",",         "0,",    "0,,2", "0,2.0",  "0,2 100", "[0,2)",
                           "(0,2",      "[]",        "p,q+2", "p,2",  "0,p+2",  "p2",      "0,2p",
                           "n+{p,p+2}", "n+{0,2}+n", "0,2+n", "s",    "primes", "twinss",  "0,2\n,"}) {
    CAPTURE(text);
    CHECK(read(text).ends_with("quadruplets, quintuplets, sextuplets, septuplets, octuplets"));
    CHECK(read(text).find('\n') == std::string::npos);
  }
  CHECK_THROWS_AS(TupletPattern(std::vector<u32>{}), InputError);
}

TEST_CASE("a pattern that covers every class of a prime is not admissible", "[tuplets]") {
  CHECK(pattern_of("0,1").covering_prime() == 2U);
  CHECK(pattern_of("0,2,4").covering_prime() == 3U);
  CHECK(pattern_of("0,2,6,8,14").covering_prime() == 5U);
  CHECK_FALSE(pattern_of("0,2,6,8,14").admissible());
  CHECK_FALSE(pattern_of(kTwelve).covering_prime());
  CHECK(pattern_of(kTwelve).admissible());
}

TEST_CASE("the prediction has the published constants, and is near the true counts", "[tuplets]") {
  CHECK(near(pattern_of("0").constant(), 1, 1e-9));
  CHECK(near(pattern_of("twins").constant(), 1.3203236317, 1e-6));
  CHECK(near(pattern_of("0,6").constant(), 2 * 1.3203236317, 1e-6));
  CHECK(near(pattern_of("triplets").constant(), 2.8582485957, 1e-6));
  CHECK(near(pattern_of("quadruplets").constant(), 4.1511808632, 1e-6));

  CHECK(near(predicted_tuplets(pattern_of("0"), {0, kMaxNumber}), 1.8435599767349e22, 1e-9));
  CHECK(near(predicted_tuplets(pattern_of("twins"), {0, power(10, 10)}), 27'412'679, 1e-4));
  CHECK(near(predicted_tuplets(pattern_of("sextuplets"), {0, power(10, 15)}), 12'432'129, 1e-3));
  CHECK(predicted_tuplets(pattern_of("0,2,4"), {0, 1000}) == 0);
}

TEST_CASE("no count exceeds the bound, which is far below the width", "[tuplets]") {
  const PlainSearch plain({0, 3000});
  Random random(21);
  for (int round = 0; round < 500; ++round) {
    const Interval part = random_part({0, random.any_size(3000)}, random);
    const std::array patterns{PlainSearch({0, random.any_size(50)})
                                  .occurring_pattern(static_cast<std::size_t>(random.any_size(12)), random)};
    CAPTURE(part, to_string(patterns[0]));
    REQUIRE(plain.tuplets(patterns, part).size() <= most_tuplets(patterns[0], part));
  }
  CHECK(most_tuplets(pattern_of("sextuplets"), {0, power(10, 15)}) < power(10, 15) / 4000);
  CHECK(most_tuplets(pattern_of("0,2,4"), {4, kMaxNumber}) == 0);
}

TEST_CASE("the planes of the largest wheel are classes that the pattern allows", "[tuplets]") {
  const TupletPattern pattern = pattern_of(kTwelve);
  const TupletWheel wheel(pattern, kMostWheelPrimes);
  const u64 planes = TupletWheel::plane_count(pattern, kMostWheelPrimes);
  CHECK(wheel.modulus() == 614'889'782'588'491'410);
  Random random(22);
  std::set<u64> residues;
  for (int round = 0; round < 200; ++round)
    residues.insert(wheel.residue(static_cast<u64>(random.below(planes))));
  CHECK(residues.size() == 200);
  for (const u64 residue : residues) {
    REQUIRE(residue < wheel.modulus());
    for (const u32 offset : pattern.offsets()) REQUIRE(std::gcd(residue + offset, wheel.modulus()) == 1);
  }
}

TEST_CASE("every plan for tuplets fits its memory", "[tuplets]") {
  const PlainSearch plain({1'000'000, 1'100'000});
  Random random(23);
  for (int round = 0; round < 300; ++round) {
    const TupletPattern pattern =
        plain.occurring_pattern(static_cast<std::size_t>(random.any_size(32)), random);
    const u128 end = kFirstSievedTuplet + random.any_size(kMaxNumber);
    const Request request{
        .end = end,
        .width = random.any_size(end),
        .threads = static_cast<unsigned>(random.any_size(256)),
        .memory_bytes = kMinSieveMemory / 2 + static_cast<u64>(random.any_size(u128{1} << 40)),
        .sink_bytes = static_cast<u64>(random.below(2)) << 21,
        .has_ifma = round % 2 == 0};
    const TupletPlan plan = choose_plan(pattern, request);
    CAPTURE(to_string(pattern), request.end, request.width, request.threads, request.memory_bytes);
    REQUIRE(TupletEngine::footprint(pattern, plan) + plan.tiers.threads * request.sink_bytes <=
            request.memory_bytes);
    REQUIRE(plan.seconds > 0);
    REQUIRE(std::isfinite(plan.seconds));
  }
}

TEST_CASE("twins are fully sieved, and long patterns get large wheels", "[tuplets]") {
  const auto plan_for = [](const char* text, unsigned width_exponent) {
    return choose_plan(pattern_of(text), {.end = power(10, 18),
                                          .width = power(10, width_exponent),
                                          .threads = 64,
                                          .memory_bytes = 4 * kPlanMemory,
                                          .has_ifma = false});
  };
  CHECK(plan_for("twins", 13).tiers.limit == 1'000'000'000);
  CHECK(plan_for("twins", 13).tiers.threads == 64);
  CHECK(plan_for(kTwelve, 18).wheel_primes >= 12);
  CHECK(plan_for(kTwelve, 18).tiers.limit < kFirstSievedTuplet);
}

TEST_CASE("patterns have one spelling", "[tuplets]") {
  CHECK(name_of(parse_patterns("0, 2")) == "twins");
  CHECK(name_of(parse_patterns("triplets")) == "triplets");
  CHECK(name_of(parse_patterns("sexy")) == "0,6");  // as stored jobs have it
  CHECK(name_of(parse_patterns("0,2,6,8,12,18,20")) == "0,2,6,8,12,18,20");
  CHECK(name_of(parse_patterns("0,2,06")) == "0,2,6");
}

TEST_CASE("the predicted time for tuplets rises with the width", "[tuplets]") {
  const std::vector<TupletPattern> patterns =
      parse_patterns(GENERATE(as<std::string>(), "twins", "quintuplets", kTwelve, "0,2,4"));
  for (const unsigned exponent : {0U, 13U, 18U, 23U}) {
    const u128 begin = power(10, exponent);
    double previous = 0;
    for (u128 width = 1; begin + width <= kMaxNumber; width += 1 + width / 2) {
      const double seconds = tuplet_seconds(patterns, {begin, begin + width}, kPlanMemory);
      CAPTURE(to_string(patterns[0]), begin, width);
      REQUIRE(seconds >= previous);
      REQUIRE(seconds > 0);
      previous = seconds;
    }
  }
}

TEST_CASE("an efficient width for tuplets repays the start-up, within its time", "[tuplets]") {
  const u128 begin = power(10, 18);
  for (const char* text : {"twins", "sextuplets", kTwelve}) {
    const std::vector<TupletPattern> patterns = parse_patterns(text);
    const auto seconds = [&](u128 width) {
      return tuplet_seconds(patterns, {begin, begin + width}, kPlanMemory);
    };
    const u128 width = efficient_tuplet_width(patterns, begin, kPlanMemory, 600);
    CAPTURE(text, width);
    CHECK(seconds(width) < 700);
    CHECK((seconds(width) > 250 || seconds(width) * 64 < seconds(width * 64) * 1.11));
  }
}

}  // namespace primeherd::test
