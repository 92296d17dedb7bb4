#include "common/sieve/paper.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/sieve/counter.hpp"

namespace primeherd {
namespace {

using Index = std::int64_t;

/// One 64-bit division on the reference core.
constexpr double kTrialSeconds = 2.0e-9;

/// The paper's steps (a), (b) and (c). Each looks for an off-axis entry of a(i,j) that equals c or -c.
class TrialSteps {
 public:
  TrialSteps(Interval interval, Progress& progress) : meter_(progress, paper_seconds(interval)) {
    if (!interval.empty() &&
        (interval.begin < 6 * kPaperMinIndex - 1 || interval.end > 6 * kPaperMaxIndex + 2)) {
      throw std::invalid_argument("the paper's steps do not cover " + to_string(interval));
    }
    progress.fraction = 0;
    meter_.check();
  }

  /// For n = 6c+1 or 6c-1.
  bool is_prime(u128 n) {
    const auto c = static_cast<Index>((n + 1) / 6);
    if (n % 6 == 5) return !finds_entry(-c, -((c + 1) / 7), -1);  // (c)
    const auto root = static_cast<Index>(isqrt(n));
    return !finds_entry(c, -((c + 1) / 5), -((root + 1) / 6)) &&  // (a)
           !finds_entry(c, 1, (root - 1) / 6);                    // (b)
  }

  /// Calls `visit` with each prime in the interval, ascending.
  template <typename Visit>
  void walk(Interval interval, Visit visit) {
    for (u128 n = interval.begin; n < interval.end; ++n) {
      if ((n % 6 == 1 || n % 6 == 5) && is_prime(n)) visit(n);
    }
    meter_.finish();
  }

 private:
  /// Whether (entry - x) / (6x + 1) is an integer for some x from `first` to `last`.
  bool finds_entry(Index entry, Index first, Index last) {
    constexpr Index kTrialsPerReport = 1 << 16;
    for (Index from = first; from <= last; from += kTrialsPerReport) {
      const Index to = std::min(last, from + kTrialsPerReport - 1);
      Index x = from;
      while (x <= to && (entry - x) % (6 * x + 1) != 0) ++x;
      ticker_.add(static_cast<double>(x - from + 1) * kTrialSeconds);
      if (x <= to) return true;
    }
    return false;
  }

  sieve::Meter meter_;
  sieve::Ticker ticker_{meter_};
};

}  // namespace

std::optional<Counts> paper_count(Interval interval, Progress& progress) try {
  const std::optional<Grid> no_grid;
  Counts counts;
  sieve::PrimeCounter counter(interval, no_grid, counts);
  TrialSteps steps(interval, progress);
  steps.walk(interval, [&](u128 prime) { counter.add(prime, prime % 6 == 5 && steps.is_prime(prime + 2)); });
  sieve::derive_lambda(interval, counts.tally);
  return counts;
} catch (const sieve::Stopped&) {
  return std::nullopt;
}

bool paper_list(Interval interval, const PrimeSink& sink, Progress& progress) try {
  constexpr std::array<std::uint32_t, 1> kItself{0};
  TrialSteps(interval, progress).walk(interval, [&](u128 prime) { sink(prime, kItself); });
  return true;
} catch (const sieve::Stopped&) {
  return false;
}

double paper_seconds(Interval interval) {
  if (interval.empty()) return 0;
  // Steps (a) and (c) try up to c/5 and c/7 values, and on average a factor ends them about a third early.
  constexpr double kTrialsPerUnitOfIndex = 0.23;
  const double indices = static_cast<double>(interval.width()) / 6;
  const double mean_index = static_cast<double>(interval.begin + interval.end) / 12;
  return indices * mean_index * kTrialsPerUnitOfIndex * kTrialSeconds;
}

}  // namespace primeherd
