#include "common/protocol/codec.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/gaps/gap_task.hpp"
#include "common/tasks/packed_numbers.hpp"
#include "common/tasks/tuplets/tuplet_task.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::testing {
namespace {

TaskKindPtr tuplet_task(const char* pattern, bool lists, std::optional<TableRows> rows = std::nullopt) {
  return std::make_shared<TupletTask>(TupletQuery{parse_patterns(pattern), CountBy::kSmallest, rows, lists});
}

OutputPtr compute(const Work& work) {
  Kernels kernels({});
  Progress progress;
  return work.kind->compute(work.interval, kernels, progress);
}

SignedClaim sign(const Work& work, const OutputPtr& output) {
  return sign_claim({{}, {JobId{1}, LeaseId{2}, work}, output}, SigningKey(Secret{}));
}

std::string packed(const std::vector<u128>& numbers) {
  std::string bytes;
  for (const u128 number : numbers) pack(number, bytes);
  return bytes;
}

std::string verdict(const Work& work, const Output& output) {
  return work.kind->why_impossible(work.interval, output).value_or("possible");
}

TEST_CASE("packed numbers have one spelling") {
  CHECK(packed({0, 127, 300}) == std::string("\0\x7f\xac\x02", 4));
  const std::string large = packed({kMaxNumber});
  CHECK(Unpacker(large).next(kMaxNumber) == kMaxNumber);
  CHECK_THROWS_AS(Unpacker(large).next(kMaxNumber - 1), Malformed);
  for (const std::string& bad :
       {std::string("\x80"), std::string("\x81\0", 2), std::string(18, '\x80') + '\x04'})
    CHECK_THROWS_AS(Unpacker(bad).next(~u128{0}), Malformed);
}

TEST_CASE("results of tuplets and gaps survive the wire, up to 1e24") {
  for (const u128 begin : {u128{0}, kMaxNumber - 200'000}) {
    for (const TaskKindPtr& kind :
         {tuplet_task("triplets", true), tuplet_task("twins", false, TableRows{begin, 7}),
          tuplet_task("0,6", false, TableRows{0, 2, true}), TaskKindPtr(std::make_shared<GapTask>()),
          TaskKindPtr(std::make_shared<GapTask>(0))}) {
      const Work work{{begin, begin + 200'001}, kind};
      CAPTURE(begin, kind->parameters());
      const OutputPtr output = compute(work);
      const Claim claim = decode_claim(sign(work, output).bytes);
      CHECK((claim.assignment.work == work && claim.output->digest() == output->digest()));
      CHECK(verdict(work, *claim.output) == "possible");
    }
  }
}

TEST_CASE("the digests of tuplets and gaps are fixed, since they are stored") {
  const u128 checksum = tuplet_checksum(3) + tuplet_checksum(5);
  CHECK(compute({{0, 10}, tuplet_task("twins", true)})->digest() == hash_of(packed({2, checksum, 0, 3, 2})));
  CHECK(compute({{0, 10}, std::make_shared<GapTask>(4)})->digest() ==
        hash_of("2 11 3 " + packed({1, 1, 0, 2, 2, 1, 4, 1, 5, 7, 4})));
}

TEST_CASE("the densest listings and tables are cut so that a result fits a message") {
  for (const u128 begin : {u128{0}, u128{5000}, power(10, 12)}) {
    for (const TaskKindPtr& kind :
         {tuplet_task("0", true), tuplet_task("0,210", true), tuplet_task("triplets", false, TableRows{0, 1}),
          TaskKindPtr(std::make_shared<GapTask>(2))}) {
      CAPTURE(begin, kind->parameters());
      const Work work{{begin, kind->furthest_cut(begin)}, kind};
      CHECK(sign(work, compute(work)).bytes.size() < kMaxMessageBytes / 4);
    }
  }
}

TEST_CASE("a task that would list too much is refused, but no piece of one that was cut") {
  for (const TaskKindPtr& kind :
       {tuplet_task("sextuplets", true), TaskKindPtr(std::make_shared<GapTask>(300))}) {
    for (u128 begin = 0; begin < kMaxNumber; begin += 1 + begin / 3) {
      const u128 end = kind->furthest_cut(begin);
      CAPTURE(begin, kind->parameters());
      REQUIRE(end > begin);
      for (const u128 split : {begin, begin + 1, begin + (end - begin) / 3})
        REQUIRE(end <= kind->furthest_end(split));
    }
    CHECK_THROWS_AS(decode_claim(sign({{0, power(10, 18)}, kind}, compute({{0, 10}, kind})).bytes),
                    Malformed);
  }
}

TEST_CASE("impossible tuplets are named") {
  const auto twins = [](const std::vector<u128>& smallest, const std::vector<u128>& steps) {
    TupletTally tally;
    for (const u128 n : smallest) tally += {1, tuplet_checksum(n)};
    return TupletOutput({{tally}}, packed(steps));
  };
  const Work list{{4, 20}, tuplet_task("twins", true)};
  CHECK(verdict(list, twins({5, 11, 17}, {5, 6, 6})) == "possible");
  CHECK(verdict(list, twins({5, 11, 13}, {5, 6, 2})) == "13 begins no tuplet of the interval");
  CHECK(verdict(list, twins({3, 11, 17}, {3, 8, 6})) == "3 begins no tuplet of the interval");
  CHECK(verdict(list, twins({5, 11, 17}, {5, 6})) == "its list does not match its count and checksum");
  CHECK_THROWS_AS(decode_claim(sign(list, std::make_shared<TupletOutput>(twins({5, 5}, {5, 0}))).bytes),
                  Malformed);

  const Work count{{4, 20}, tuplet_task("twins", false)};
  CHECK(verdict(count, twins({5}, {5})) == "it has a list that was not asked for");
  CHECK(verdict(count, TupletOutput({{{9, 1}}}, "")) == "there is no room for 9 tuplets");
  CHECK(verdict(count, TupletOutput({{{0, 1}}}, "")) == "it has a checksum but no tuplets");

  const Work table{{4, 20}, tuplet_task("twins", false, TableRows{0, 10})};
  CHECK(verdict(table, TupletOutput({{{3, 1}, {1, 2}}}, "")) == "possible");
  CHECK(verdict(table, TupletOutput({{{3, 1}, {3}}}, "")) == "it has the wrong number of rows");
  CHECK(verdict(table, TupletOutput({{{3, 1}, {UINT64_MAX, 4}}}, "")) ==
        "its rows do not add up to its count");
}

TEST_CASE("no place in a long list of tuplets is safe for a false one") {
  const Work work{{1'000'000, 1'010'000}, tuplet_task("twins", true)};
  std::vector<u128> twins;
  tuplets_of(*compute(work)).for_each_listed([&twins](Tuplet one) { twins.push_back(one.smallest); });
  REQUIRE(twins.size() > 64);
  const auto with_second = [&twins](u128 impostor) {
    TupletTally tally;
    std::vector<u128> steps;
    for (u128 previous = 0; u128 smallest : twins) {
      if (steps.size() == 1) smallest = impostor;
      tally += {1, tuplet_checksum(smallest)};
      steps.push_back(smallest - std::exchange(previous, smallest));
    }
    return TupletOutput({{tally}}, packed(steps));
  };
  CHECK(verdict(work, with_second(twins[1])) == "possible");
  CHECK(verdict(work, with_second(1'000'100)) == "1000100 begins no tuplet of the interval");

  // 1000049 = 353 · 2833 and 1000051 = 13 · 43 · 1789 pass the screen. It is drawn about every other time.
  int caught = 0;
  for (int draw = 0; draw < 200; ++draw)
    caught += verdict(work, with_second(1'000'049)) != "possible" ? 1 : 0;
  CHECK(caught > 0);
  CHECK(caught < 200);
}

TEST_CASE("every record gap, and the first of every size, is proved") {
  const Work work{{0, 1'000'000}, std::make_shared<GapTask>()};
  GapSurvey survey = gaps_of(*compute(work)).survey;
  GapRow& row = *std::ranges::find(survey.rows, 14, [](const GapRow& one) { return one.first.size; });
  row.first.start = 17;  // 17 and 31 are prime, but no neighbours
  CHECK(verdict(work, GapOutput(survey, "")) == "there is no gap of 14 after 17");
}

TEST_CASE("impossible lists of gaps are named") {
  const Work work{{0, 40}, std::make_shared<GapTask>(6)};
  const GapSurvey survey = gaps_of(*compute(work)).survey;
  CHECK(verdict(work, GapOutput(survey, packed({23, 6, 8, 6}))) == "possible");
  CHECK(verdict(work, GapOutput(survey, packed({23, 6}))) == "its list does not match its table");
  CHECK(verdict(work, GapOutput(survey, packed({23, 6, 14, 6}))) == "there is no gap of 6 after 37 to list");
  CHECK(verdict(work, GapOutput(survey, packed({23, 6, 0, 6}))) == "there is no gap of 6 after 23 to list");
  CHECK(verdict(work, GapOutput(survey, packed({23, 6, 24, 6}))) == "there is no gap of 6 after 47 to list");
}

}  // namespace
}  // namespace primeherd::testing
