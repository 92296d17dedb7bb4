// The promises about stopping, progress and memory.
#include <chrono>
#include <fstream>
#include <future>
#include <thread>

#include "common/sieve/gaps/gap_sieve.hpp"
#include "common/sieve/paper.hpp"
#include "common/sieve/tuplets/tuplet_sieve.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {
namespace {

using namespace std::chrono_literals;

/// Watches a computation that would run for hours: its progress must rise, and then it must stop.
void check_rises_then_stops(const std::function<bool(Progress&)>& finishes) {
  Progress progress;
  std::future<bool> finished = std::async(std::launch::async, [&] { return finishes(progress); });
  int rises = 0;
  bool fell = false;
  double shown = 0;
  for (const auto deadline = std::chrono::steady_clock::now() + 60s;
       rises < 20 && std::chrono::steady_clock::now() < deadline;) {
    std::this_thread::sleep_for(5ms);
    const double fraction = progress.fraction;
    rises += fraction > shown ? 1 : 0;
    fell = fell || fraction < shown;
    shown = fraction;
  }
  progress.stop = true;
  CHECK(finished.wait_for(5s) == std::future_status::ready);  // generous, for a busy machine
  CHECK_FALSE(finished.get());
  CHECK(rises == 20);
  CHECK_FALSE(fell);
  CHECK(progress.fraction < 1);
}

}  // namespace

TEST_CASE("long computations show progress and stop", "[native]") {
  const u128 begin = power(10, GENERATE(3U, 15U, 19U, 23U));
  const Interval interval{begin, begin + power(10, 15)};
  const SieveOptions options{.threads = 2,
                             .memory_bytes = GENERATE(kMinSieveMemory, std::uint64_t{512} << 20)};
  CAPTURE(interval, options.memory_bytes);
  Sieve sieve(options);
  check_rises_then_stops([&](Progress& progress) { return sieve.count(interval, {}, progress).has_value(); });
  check_rises_then_stops([&](Progress& progress) {
    return sieve.list(
        {begin, kMaxNumber}, [](u128, std::span<const std::uint32_t>) {}, progress);
  });

  Progress progress;
  const Interval after{power(10, 14), power(10, 14) + 10'000'000};
  CHECK(sieve.count(after, {}, progress).value() == count(after));
  CHECK(progress.fraction == 1);
}

TEST_CASE("long searches for tuplets and gaps show progress and stop", "[native]") {
  const u128 begin = power(10, GENERATE(3U, 17U, 23U));
  const Interval interval{begin, begin + power(10, 18)};
  const SieveOptions options{.threads = 2};
  CAPTURE(interval);
  TupletSieve sieve(options);
  for (const char* name : {"twins", "sextuplets"}) {
    CAPTURE(name);
    const std::vector<TupletPattern> patterns = parse_patterns(name);
    check_rises_then_stops([&](Progress& progress) {
      return sieve.count(patterns, interval, CountBy::kSmallest, {}, progress).has_value();
    });
    check_rises_then_stops([&](Progress& progress) {
      return sieve.list(
          patterns, interval, CountBy::kSmallest, [](std::span<const Tuplet>) {}, progress);
    });
  }
  check_rises_then_stops(
      [&](Progress& progress) { return GapSieve(options).survey(interval, {}, progress).has_value(); });
}

TEST_CASE("the paper's steps show progress and stop within one index", "[native]") {
  const u128 prime = power(10, 17) + 3;
  check_rises_then_stops([&](Progress& progress) {
    return paper_count({prime, prime + 1}, progress).has_value();
  });
}

TEST_CASE("an exception from the sink reaches the caller") {
  Progress progress;
  const PrimeSink refuse = [](u128, std::span<const std::uint32_t>) { throw std::domain_error("full"); };
  CHECK_THROWS_AS(Sieve({}).list({1000, kMaxNumber}, refuse, progress), std::domain_error);
}

// Sanitizers keep memory of their own.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
namespace {

std::uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  REQUIRE(status >> kibibytes);
  return kibibytes << 10;
}

}  // namespace

TEST_CASE("the peak of resident memory stays within the budget", "[native]") {
  const std::uint64_t budget = GENERATE(kMinSieveMemory, std::uint64_t{64} << 20);
  const SieveOptions options{.threads = 16, .memory_bytes = budget};
  REQUIRE((std::ofstream("/proc/self/clear_refs") << "5" << std::flush));  // resets the peak
  const std::uint64_t before = peak_resident_bytes();
  const auto from = [](unsigned exponent, u128 width) {
    return Interval{power(10, exponent), power(10, exponent) + width};
  };
  Progress progress;

  SECTION("primes") {
    Sieve sieve(options);
    for (const unsigned exponent : {16U, 12U, 17U}) {
      REQUIRE(sieve.count(from(exponent, 1'000'000'000), Grid{0, 12'000, 6}, progress));
    }
    REQUIRE(sieve.list(
        from(16, 400'000'000), [](u128, std::span<const std::uint32_t>) {}, progress));
  }
  SECTION("tuplets") {
    TupletSieve sieve(options);
    const std::vector<TupletPattern> twins = parse_patterns("twins");
    for (const unsigned exponent : {16U, 12U}) {
      REQUIRE(sieve.count(twins, from(exponent, 1'000'000'000), CountBy::kSmallest, TableRows{0, 4000},
                          progress));
    }
    REQUIRE(sieve.list(
        twins, from(13, 2'000'000'000), CountBy::kSmallest, [](std::span<const Tuplet>) {}, progress));
  }
  SECTION("gaps") {
    const GapListing all{2, [](std::span<const Gap>) {}};
    REQUIRE(GapSieve(options).survey(from(15, 700'000'000), all, progress));
  }
  CHECK(peak_resident_bytes() - before <= budget);
}
#endif

}  // namespace primeherd::test
