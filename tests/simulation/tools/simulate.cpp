// The long runs behind `./dev simulate` and `./dev catch-rates`.

#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <atomic>
#include <charconv>
#include <csignal>
#include <thread>

#include "common/machine/allowance.hpp"
#include "tests/simulation/harness/attacks.hpp"
#include "tests/simulation/harness/storm.hpp"

namespace primeherd::simulation {
namespace {

constexpr unsigned kMostFailuresShown = 20;

thread_local std::uint64_t current_seed = 0;

void name_seed_and_die(int signal) {
  std::array<char, 32> line{"seed "};
  char* end = std::to_chars(line.begin() + 5, line.end() - 1, current_seed).ptr;
  *end++ = '\n';
  [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), end - line.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// On all cores. Prints each seed that throws, and gives up after a screenful. False if any did.
bool for_each_seed(std::uint64_t first, std::uint64_t count, const std::function<void(std::uint64_t)>& run) {
  std::atomic<std::uint64_t> next = 0;
  std::atomic<unsigned> failures = 0;
  const auto work = [&] {
    for (std::uint64_t index = next++; index < count && failures < kMostFailuresShown; index = next++) {
      current_seed = first + index;
      try {
        run(current_seed);
      } catch (const std::exception& error) {
        ++failures;
        fmt::print("seed {}: {}\n", current_seed, error.what());
      }
    }
  };
  std::vector<std::jthread> threads;
  for (unsigned i = 0; i < allowance().threads; ++i) threads.emplace_back(work);
  threads.clear();
  return failures == 0;
}

bool run_storms(std::uint64_t count, std::uint64_t first) {
  const bool passed =
      for_each_seed(first, count, [count](std::uint64_t seed) { weather_storm(seed, count == 1); });
  if (passed) fmt::print("Seeds {} to {} passed.\n", first, first + count - 1);
  if (!passed && count > 1) fmt::print("FAILED. `./dev simulate 1 SEED` replays one, with its events.\n");
  return passed;
}

bool print_catch_rates(std::uint64_t count, std::uint64_t first) {
  bool passed = true;
  fmt::print("| Cheat | Audited | Too expensive to audit | `--verify full`, no audit |\n|---|--:|--:|--:|\n");
  for (const Attack& attack : attacks()) {
    std::string row = "| " + attack.name + " |";
    for (const Defence defence : {Defence::audited, Defence::too_expensive_to_audit, Defence::full}) {
      std::atomic<unsigned> lied = 0;
      std::atomic<unsigned> caught = 0;
      passed &= for_each_seed(first, count, [&](std::uint64_t seed) {
        const Trial trial = try_attack(attack, defence, seed, false);
        insist(!trial.blames_the_innocent, "an honest volunteer is suspended");
        if (trial.has_lied) ++lied;
        if (trial.has_lied && trial.is_caught && trial.all_is_right) ++caught;
      });
      row += lied == 0 ? " no lie |" : fmt::format(" {}% |", 100 * caught / lied);
    }
    fmt::print("{}\n", row);
  }
  return passed;
}

}  // namespace
}  // namespace primeherd::simulation

int main(int argc, char** argv) {
  using namespace primeherd::simulation;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto count = words.size() == 3 ? primeherd::from_decimal(words[1]) : std::nullopt;
  const auto first = words.size() == 3 ? primeherd::from_decimal(words[2]) : std::nullopt;
  if (!count || !first || *count == 0 || (words[0] != "faults" && words[0] != "catch-rates")) {
    fmt::print(stderr, "Usage: ./dev simulate|catch-rates [COUNT [FIRST_SEED]]    Both are plain digits.\n");
    return 2;
  }
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);  // its statistics would put all threads behind one lock
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE}) std::signal(signal, name_seed_and_die);
  const auto run = words[0] == "faults" ? run_storms : print_catch_rates;
  return run(static_cast<std::uint64_t>(*count), static_cast<std::uint64_t>(*first)) ? 0 : 1;
}
