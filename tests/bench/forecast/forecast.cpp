// Forecasts the core time of π(x) in a herd, by timing samples of its tasks, and prints a Markdown table.
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <map>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/sieve/cost.hpp"
#include "tests/bench/forecast/sampling.hpp"

namespace primeherd::bench {
namespace {

using namespace combinatorial;

constexpr std::string_view kUsage = R"(Usage: ./dev bench forecast X [OPTION VALUE]...

Times samples of the tasks into which a coordinator would cut π(X), on one thread, and scales them to the whole.

  --memory SIZE      Each worker's budget (2G).
  --samples N        For each term (8).
  --seconds S        About the time of a sample, on the reference core (1).
  --y Y              In place of the y that suits the budget.
  --term NAME        Only this term: phi0, sigma, ac_low, ac_high, b or d.
  --whole yes        Then compute every task, and give the forecast's real error.
  --primecount PATH  Time this program at 1e20, and compare with that time, grown 4.15 times a decade.
  --peer-seconds S   The same, from its core time as measured before.
)";

/// As the times in primecount's README grow from 1e21 to 1e22.
constexpr double kPeerGrowth = 4.15;

using Flags = std::map<std::string, std::string>;

Flags read_flags(std::span<char*> words) {
  Flags flags{{"--memory", "2G"}, {"--samples", "8"}, {"--seconds", "1"},   {"--y", ""},
              {"--term", ""},     {"--whole", "no"},  {"--primecount", ""}, {"--peer-seconds", ""}};
  for (std::size_t i = 0; i < words.size(); i += 2) {
    if (!flags.contains(words[i]) || i + 1 == words.size()) throw InputError(std::string(kUsage));
    flags[words[i]] = words[i + 1];
  }
  return flags;
}

std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "an unnamed CPU";
}

/// How many times as long as the reference core this one takes, by the main sieve, which is not being
/// measured.
double slowness() {
  const Interval interval{power(10, 12), power(10, 12) + 4 * power(10, 9)};
  Progress unwatched;
  const double began = core_seconds();
  Sieve({}).count(interval, std::nullopt, unwatched);
  return (core_seconds() - began) / sieve_seconds(interval, SieveOptions{}.memory_bytes);
}

/// Its core time at 1e20, or 0 if no peer is named.
double peer_seconds(const Flags& flags) {
  std::string program = flags.at("--primecount");
  if (program.empty()) return flags.at("--peer-seconds").empty() ? 0 : std::stod(flags.at("--peer-seconds"));
  static_cast<void>(std::fflush(stdout));
  std::string x = "1e20";
  std::string threads = "--threads=1";
  const std::array<char*, 4> words{program.data(), x.data(), threads.data(), nullptr};
  pid_t child = 0;
  int status = 0;
  rusage usage{};
  if (posix_spawnp(&child, words[0], nullptr, nullptr, words.data(), environ) != 0 ||
      wait4(child, &status, 0, &usage) != child || status != 0)
    throw InputError("could not run " + program);
  return real(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec);
}

Parameters parameters_of(u128 x, std::uint64_t memory_bytes, const Flags& flags) {
  if (x < kLeastFormulaX) throw InputError("X must be at least " + to_string(kLeastFormulaX));
  if (flags.at("--y").empty()) return choose_parameters(x, memory_bytes);
  const Parameters parameters = parameters_near(x, real(parse_number(flags.at("--y"))));
  require_memory(least_memory_bytes(parameters), memory_bytes, x);
  return parameters;
}

void run(u128 x, const Flags& flags) {
  const std::uint64_t memory_bytes = parse_size(flags.at("--memory"));
  const Parameters parameters = parameters_of(x, memory_bytes, flags);
  const auto samples = static_cast<unsigned>(std::max<u128>(parse_number(flags.at("--samples"), 10'000), 1));
  const std::string& only = flags.at("--term");
  if (!only.empty() && !term_named(only)) throw InputError("there is no term " + only);
  const bool computes_whole = flags.at("--whole") == "yes";

  fmt::print("π({}) in {}, with y = {:.3g}, on one thread of {} with {}\n\n", to_short_string(x),
             flags.at("--memory"), real(parameters.y), cpu_name(), vector_target());
  fmt::print(
      "| Term | Tasks | Core seconds | Standard error | Start-up, tables and passes | Over the model |{}\n",
      computes_whole ? " Whole run | Forecast's error |" : "");
  fmt::print("|---|--:|--:|--:|--:|--:|{}\n", computes_whole ? "--:|--:|" : "");
  const auto print_row = [&](std::string_view label, const TermForecast& row, double whole) {
    fmt::print(
        "| {} | {:.3g} | {:.3g} | {:.0f}% | {:.0f}% | {:.2f}× |{}\n", label, row.tasks, row.seconds,
        100 * row.error / row.seconds, 100 * row.overhead / row.seconds, row.seconds / row.modelled,
        computes_whole ? fmt::format(" {:.3g} | {:+.1f}% |", whole, 100 * (row.seconds / whole - 1)) : "");
    static_cast<void>(std::fflush(stdout));
  };

  Sampler sampler(parameters, memory_bytes, std::stod(flags.at("--seconds")));
  TermForecast all;
  TermTotals totals{};
  double whole_seconds = 0;
  double slower = 0;
  for (const Term term : kTerms) {
    if (!only.empty() && name(term) != only) continue;
    // Φ0 and Σ are a thousandth of the time.
    const bool is_minor = only.empty() && (term == Term::kPhi0 || term == Term::kSigma);
    TermForecast forecast = sampler.forecast(term, is_minor ? std::min(samples, 2U) : samples);
    if (slower == 0 || !is_minor) slower = slowness();
    forecast.modelled *= slower;
    const double began = core_seconds();
    if (computes_whole) totals.at(static_cast<std::size_t>(term)) = sampler.compute(term);
    const double whole = core_seconds() - began;
    print_row(title(term), forecast, whole);
    all = {all.tasks + forecast.tasks, all.modelled + forecast.modelled, all.seconds + forecast.seconds,
           std::hypot(all.error, forecast.error), all.overhead + forecast.overhead};
    whole_seconds += whole;
  }
  if (only.empty()) print_row("All", all, whole_seconds);
  fmt::print("\nThe model is scaled to this core, whose sieve last took {:.2f}× the reference core's time.\n",
             slower);
  if (!only.empty()) return;

  if (computes_whole) fmt::print("The whole run gave {}.\n", to_string(static_cast<u128>(combine(totals))));
  if (const double peer = peer_seconds(flags); peer > 0) {
    const double grown = peer * std::pow(kPeerGrowth, std::log10(real(x)) - 20);
    fmt::print("primecount's {:.0f} s at 1e20 extrapolate to {:.3g} s, so this is {:.2f}× its speed.\n", peer,
               grown, grown / all.seconds);
  }
}

}  // namespace
}  // namespace primeherd::bench

int main(int argc, char** argv) try {
  using namespace primeherd;
  const std::span words(argv, static_cast<std::size_t>(argc));
  if (argc < 2 || std::string_view(words[1]).starts_with("-")) {
    fmt::print("{}", bench::kUsage);
    return argc < 2 ? 2 : 0;
  }
  bench::run(parse_number(words[1], combinatorial::kMaxX), bench::read_flags(words.subspan(2)));
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs((std::string(error.what()) + "\n").c_str(), stderr));
  return 2;
}
