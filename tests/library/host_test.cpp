// The library as a guest in a program that has settings and limits of its own. Each case runs in a child
// process, as it changes those for good, or used to crash.
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cfenv>
#include <csignal>
#include <cstdio>
#include <fstream>
#include <primeherd.hpp>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "common/numbers/integer.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/slowdown.hpp"

namespace primeherd {
namespace {

/// Ends a child that finds something wrong.
void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "expected: %s\n", what);
  _exit(1);
}

/// The child's exit status, or 128 plus the signal that ended it.
int status_of_child(const std::function<void()>& body) {
  constexpr unsigned kPatienceSeconds = 300 * testing::kSlowdown;
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    for (const int crash : {SIGSEGV, SIGABRT, SIGFPE, SIGILL}) std::signal(crash, SIG_DFL);  // not Catch2's
    alarm(kPatienceSeconds);
    try {
      body();
    } catch (const std::exception& error) {
      expect(false, error.what());
    }
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/// Every kind of call, and every way in which the kernels treat large primes. The values are primecount's and
/// primesieve's, but for those beyond 2^64, which other tests have too.
void ask_everything(const Options& options) {
  const uint128 edge = uint128{1} << 64;
  expect(pi(1'000'000, options) == 78'498, "pi(1e6)");
  expect(pi(power(10, 13), options) == 346'065'536'839, "pi(1e13)");
  expect(nth(power(10, 10), options) == 252'097'800'623, "nth(1e10)");
  expect(count(power(10, 15), power(10, 15) + power(10, 8), options) == 2'893'937, "count at 1e15");
  expect(count(power(10, 18), power(10, 18) + power(10, 6), options) == 24'280, "count at 1e18");
  expect(tuplets("twins", 0, power(10, 9), options) == 3'424'506, "twins up to 1e9");
  expect(tuplets("0,2,6,12", edge - 10'000'000, edge + 10'000'000, options) == 51, "tuplets at 2^64");
  expect(*iterate(edge, options).begin() == edge + 13, "the prime after 2^64");
  uint128 sum = 0;
  for (const uint128 prime : primes(0, power(10, 8), options)) sum += prime;
  expect(sum == 279'209'790'387'276, "the sum of the primes up to 1e8");
}

Options watched(std::function<bool(double)> progress = [](double) { return true; }) {
  return {.threads = 2, .progress = std::move(progress)};
}

/// Runs a call that would take hours, until the progress function cancels it.
void watch_until_cancelled(const std::function<bool(double)>& progress) try {
  pi(power(10, 22), watched(progress));
} catch (const Error& error) {
  expect(error.status() == PRIMEHERD_CANCELLED, error.what());
}

TEST_CASE("answers do not depend on the caller's rounding mode, which is kept") {
  const int mode = GENERATE(FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO);
  CAPTURE(mode);
  CHECK(status_of_child([&] {
          std::fesetround(mode);
          ask_everything(mode == FE_UPWARD ? Options{} : watched());
          expect(std::fegetround() == mode, "the same mode afterwards");
        }) == 0);
}

TEST_CASE("a call neither sets off the caller's floating-point traps nor changes its flags") {
  CHECK(status_of_child([] {
          std::feclearexcept(FE_ALL_EXCEPT);
#ifdef __SSE__
          constexpr unsigned kFlushToZero = 0x8040;
          _mm_setcsr(_mm_getcsr() | kFlushToZero);
#endif
          feenableexcept(FE_ALL_EXCEPT);
          const int traps = fegetexcept();
          ask_everything(watched());
          expect(fegetexcept() == traps && std::fetestexcept(FE_ALL_EXCEPT) == 0, "the same traps and flags");
#ifdef __SSE__
          expect((_mm_getcsr() & kFlushToZero) == kFlushToZero, "flushing to zero is still on");
#endif
        }) == 0);
}

TEST_CASE("the progress function runs in the caller's rounding mode, and may change it") {
  CHECK(status_of_child([] {
          std::fesetround(FE_UPWARD);
          int expected = FE_UPWARD;
          const auto turn = [&](double) {
            expect(std::fegetround() == expected, "the mode that the caller set last");
            std::fesetround(expected = expected == FE_UPWARD ? FE_DOWNWARD : FE_UPWARD);
            return true;
          };
          unsigned reports = 0;
          watch_until_cancelled([&](double fraction) { return turn(fraction) && ++reports < 3; });
          // Two values of π: the second is counted after the function has run.
          expect(count(power(10, 13), power(10, 15), watched(turn)) == 29'498'504'885'830, "the count");
          expect(std::fegetround() == expected, "the last mode afterwards");
        }) == 0);
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // they have stacks and maps of their own
/// Returns what the thread ended with.
void* run_on_thread(std::function<void()> body, const pthread_attr_t* attributes = nullptr) {
  const auto start = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_t thread{};
  void* result = nullptr;
  expect(pthread_create(&thread, attributes, start, &body) == 0, "a thread");
  pthread_join(thread, &result);
  return result;
}

TEST_CASE("a thread that is cancelled during a call ends after it") {
  CHECK(status_of_child([] {
          bool has_answered = false;
          const void* result = run_on_thread([&] {
            pthread_cancel(pthread_self());
            ask_everything({.threads = 4});
            ask_everything({});
            has_answered = true;
            pthread_testcancel();
          });
          expect(has_answered && result == PTHREAD_CANCELED, "the answers, and then the end");
        }) == 0);
}

TEST_CASE("a thread can be cancelled in its progress function") {
  CHECK(status_of_child([] {
          const void* result = run_on_thread([] {
            pthread_cancel(pthread_self());
            watch_until_cancelled([](double) { return pthread_testcancel(), true; });
          });
          expect(result == PTHREAD_CANCELED, "the thread's end");
        }) == 0);
}

TEST_CASE("a call needs no more than 64 KiB of stack") {
  CHECK(status_of_child([] {
          pthread_attr_t small;
          pthread_attr_init(&small);
          pthread_attr_setstacksize(&small, 64 << 10);
          pthread_attr_setguardsize(&small, 1 << 20);  // so that no large frame can step over it
          run_on_thread([] { ask_everything({.threads = 1}); }, &small);
        }) == 0);
}

TEST_CASE("calls are answered where no thread can be started") {
  CHECK(status_of_child([] {
          // Unlike a limit on processes, this holds for root too.
          pthread_attr_t impossible;
          pthread_attr_init(&impossible);
          pthread_attr_setstacksize(&impossible, std::size_t{1} << 60);
          pthread_setattr_default_np(&impossible);
          pthread_t thread{};
          expect(pthread_create(
                     &thread, nullptr, [](void* nothing) { return nothing; }, nullptr) != 0,
                 "no thread");
          ask_everything(watched());
        }) == 0);
}

TEST_CASE("calls are answered in an exit handler") {
  CHECK(status_of_child([] {
          static const auto ask = [] {
            for (uint128 width = 5'000'000; width < 6'000'000; width += 50'000)
              count(power(10, 12), power(10, 12) + width);
            ask_everything({});
          };
          std::atexit([] {
            // What the thread has freed is used again, as it would be in a real program.
            const std::vector<std::string> litter(10'000, std::string(80, '\xff'));
            ask();
            _exit(0);
          });
          ask();
          std::exit(1);
        }) == 0);
}

TEST_CASE("the default budget fits what ulimit leaves") {
  const auto resource = GENERATE(RLIMIT_AS, RLIMIT_DATA);
  CHECK(status_of_child([&] {
          std::array<rlim_t, 6> pages{};
          std::ifstream statm("/proc/self/statm");
          for (rlim_t& number : pages) statm >> number;
          const rlim_t bytes = pages[resource == RLIMIT_AS ? 0 : 5] * getpagesize() + (80 << 20);
          const rlimit limit{bytes, bytes};
          setrlimit(resource, &limit);
          expect(count(power(10, 19), power(10, 19) + power(10, 9)) == 22'854'258, "count at 1e19");
        }) == 0);
}
#endif

}  // namespace
}  // namespace primeherd
