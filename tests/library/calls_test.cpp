// Options, errors, progress and cancelling.
#include <algorithm>
#include <cstring>
#include <fstream>
#include <primeherd.hpp>
#include <thread>

#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

/// The message of a call that must be refused.
template <typename Ask>
std::string refusal_of(const Ask& ask) {
  try {
    ask();
  } catch (const Error& error) {
    CHECK(error.status() == PRIMEHERD_INVALID);
    return error.what();
  }
  return "no refusal";
}

TEST_CASE("a refusal names its cause") {
  CHECK(refusal_of([] { pi(power(10, 30) + 1); }) == "primes can be counted only up to 1e30");
  CHECK(refusal_of([] { pi(~uint128{0}); }) == "primes can be counted only up to 1e30");
  CHECK(refusal_of([] { nth(0); }) == "n must be at least 1: the first prime is 2");
  CHECK(refusal_of([] { nth(~uint128{0}); }) ==
        "that prime is beyond 1e24; n goes up to 18435599767349200867866");
  CHECK(refusal_of([] { count(11, 10); }) == "the interval begins at 11, which is above its end, 10");
  CHECK(refusal_of([] { primes(0, 2 * kMaxNumber); }) ==
        "the interval ends at 2e24, and the sieve reaches only 1e24");
  CHECK(refusal_of([] { count(0, ~uint128{0}); }).ends_with("the sieve reaches only 1e24"));
  CHECK(refusal_of([] { iterate(2 * kMaxNumber); }) == "the start is 2e24, and the sieve reaches only 1e24");
  CHECK(refusal_of([] { tuplets("2,4,2", 0, 10); }) ==
        "'2,4,2' is not a pattern: the first offset must be 0; write 0,2,6,8 if these are the steps between "
        "members");
  CHECK(refusal_of([] { tuplets("\xff\n", 0, 10); }).starts_with("'? ' is not a pattern"));
  CHECK(refusal_of([] { tuplets(std::string("0,2\0,6", 6), 0, 10); }) == "the pattern holds a NUL");
  CHECK(refusal_of([] { pi(10, {.threads = 5000}); }) == "threads is 5000, and must be at most 4096");
  CHECK(refusal_of([] { pi(10, {.memory_bytes = 512}); }) ==
        "the memory budget is 512 bytes, and must be at least 32 MiB");
  CHECK(refusal_of([] {
          pi(power(10, 26), {.memory_bytes = 32 << 20});
        }).starts_with("counting the primes up to 1e26 needs at least"));
}

TEST_CASE("the C calls take null where they say, and leave the result alone when they fail") {
  primeherd_uint128 result{7, 7};
  primeherd_error error{"untouched"};
  CHECK(primeherd_nth({0, 0}, &result, nullptr, nullptr) == PRIMEHERD_INVALID);
  CHECK((result.low == 7 && result.high == 7));
  CHECK(primeherd_pi({100, 0}, &result, nullptr, &error) == PRIMEHERD_OK);
  CHECK((result.low == 25 && result.high == 0));
  CHECK(std::string(error.message) == "untouched");

  CHECK(primeherd_pi({100, 0}, nullptr, nullptr, &error) == PRIMEHERD_INVALID);
  CHECK(std::string(error.message) == "the pointer for the result is NULL");
  CHECK(primeherd_tuplets(nullptr, {0, 0}, {9, 0}, &result, nullptr, nullptr) == PRIMEHERD_INVALID);
  CHECK(primeherd_primes_open({0, 0}, nullptr, nullptr, nullptr, nullptr) == PRIMEHERD_INVALID);
  primeherd_batch batch{};
  CHECK(primeherd_primes_next(nullptr, &batch, nullptr) == PRIMEHERD_INVALID);
  primeherd_primes_close(nullptr);
}

TEST_CASE("options from a later header are accepted unless a later field is set") {
  struct {
    primeherd_options known;
    std::uint64_t later;
  } options{};
  primeherd_uint128 result{};
  CHECK(primeherd_pi({100, 0}, &result, &options.known, nullptr) == PRIMEHERD_INVALID);
  options.known.size = sizeof options;
  CHECK(primeherd_pi({100, 0}, &result, &options.known, nullptr) == PRIMEHERD_OK);
  options.later = 1;
  CHECK(primeherd_pi({100, 0}, &result, &options.known, nullptr) == PRIMEHERD_INVALID);
}

// Programs that are already built depend on these.
static_assert(sizeof(primeherd_uint128) == 16 && offsetof(primeherd_uint128, high) == 8);
static_assert(sizeof(primeherd_error) == 256);
static_assert(offsetof(primeherd_options, threads) == 8 && offsetof(primeherd_options, memory_bytes) == 16 &&
              offsetof(primeherd_options, progress) == 24 && offsetof(primeherd_options, context) == 32);
static_assert(sizeof(primeherd_batch) == 32 && offsetof(primeherd_batch, count) == 24);
static_assert(PRIMEHERD_INVALID == 1 && PRIMEHERD_CANCELLED == 2 && PRIMEHERD_NO_MEMORY == 3 &&
              PRIMEHERD_FAILED == 4);

TEST_CASE("every long call reports on the calling thread, and can be cancelled") {
  const uint128 high = power(10, 20);
  // Each of these would take minutes at the least.
  const std::vector<std::function<void(const Options&)>> calls{
      [&](const Options& options) { pi(high * 10, options); },
      [&](const Options& options) { nth(high, options); },
      [&](const Options& options) { count(high, high * 2, options); },
      [&](const Options& options) { count(high, high + power(10, 11), options); },
      [&](const Options& options) { tuplets("sextuplets", 0, high, options); },
      [&](const Options& options) { std::ranges::for_each(primes(high, high * 2, options), [](uint128) {}); },
      [&](const Options& options) { std::ranges::for_each(iterate(0, options), [](uint128) {}); },
  };
  for (std::size_t index = 0; index < calls.size(); ++index) {
    CAPTURE(index);
    std::vector<double> fractions;
    const Options options{.progress = [&, caller = std::this_thread::get_id()](double fraction) {
      fractions.push_back(std::this_thread::get_id() == caller ? fraction : -1);
      return fractions.size() < 4 || fraction == 0;
    }};
    primeherd_status status = PRIMEHERD_OK;
    try {
      calls[index](options);
    } catch (const Error& error) {
      status = error.status();
    }
    CHECK(status == PRIMEHERD_CANCELLED);
    REQUIRE(fractions.size() >= 4);
    CHECK(std::is_sorted(fractions.begin(), fractions.end()));
    CHECK(fractions.front() >= 0);
    CHECK(fractions.back() < 1);
  }
}

TEST_CASE("what a progress function throws comes out of the call") {
  const Options options{.progress = [](double) -> bool { throw std::domain_error("mine"); }};
  CHECK_THROWS_AS(pi(power(10, 21), options), std::domain_error);

  // Through the C interface it becomes a status.
  const primeherd_options plain{.size = sizeof plain, .progress = [](double, void*) -> int { throw 1; }};
  primeherd_uint128 result{};
  CHECK(primeherd_pi({0, 100}, &result, &plain, nullptr) == PRIMEHERD_FAILED);
}

TEST_CASE("an iterator that was cancelled goes on from the same place") {
  // Cancelling ever more seldom strikes both while it sieves and while it reads, and lets it finish.
  unsigned reports = 0;
  unsigned cancelled = 0;
  const Options options{.threads = 2, .progress = [&](double) { return ++reports % (1U << cancelled) != 0; }};
  Primes range = primes(0, power(10, 10), options);
  uint128 sum = 0;
  for (bool done = false; !done;) {
    try {
      for (const uint128 prime : range) sum += prime;
      done = true;
    } catch (const Error& error) {
      REQUIRE(error.status() == PRIMEHERD_CANCELLED);
      ++cancelled;
    }
  }
  CHECK(cancelled >= 2);
  CHECK(sum == 2'220'822'432'581'729'238);  // OEIS A046731
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
std::uint64_t status_bytes(const std::string& name) {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word && word != name;) {
  }
  REQUIRE(status >> kibibytes);
  return kibibytes << 10;
}

TEST_CASE("a call stays within its memory budget") {
  const Options options{.threads = 2, .memory_bytes = 40 << 20};
  const uint128 high = power(10, 18);
  const std::vector<std::function<void()>> calls{
      [&] { pi(power(10, 16) * 3, options); },
      [&] { count(high, high + power(10, 9), options); },
      [&] { std::ranges::for_each(primes(high, high + power(10, 9), options), [](uint128) {}); },
  };
  for (const auto& call : calls) {
    std::ofstream("/proc/self/clear_refs") << "5";  // forgets the peak so far
    const std::uint64_t before = status_bytes("VmHWM:");
    call();
    CHECK(status_bytes("VmHWM:") - before <= options.memory_bytes);
  }
}
#endif

}  // namespace
}  // namespace primeherd
