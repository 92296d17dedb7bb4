#include "coordinator/ledger/spot_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "coordinator/ledger/statement.hpp"

namespace primeherd {

void SpotCheck::offer(const Work& work, const Counts& counts) {
  ++offered_;
  const std::uint64_t place = offered_ <= size_ ? offered_ - 1 : random_() % offered_;
  if (place >= size_) return;
  if (place == sample_.size()) sample_.emplace_back();
  sample_[place] = {work, digest_of(counts), primes_in(work.interval, counts.tally)};
}

Seconds SpotCheck::cost() const {
  Seconds sum{};
  for (const Sample& task : sample_) sum += cost_of(task.work);
  return sum;
}

void SpotCheck::recompute(Sieve& sieve, const std::function<void(std::size_t)>& on_progress) {
  // Upwards, so that the sieve keeps its primes from one task to the next.
  std::sort(sample_.begin(), sample_.end(),
            [](const Sample& a, const Sample& b) { return a.work.interval.begin < b.work.interval.begin; });
  std::size_t done = 0;
  for (const Sample& task : sample_) {
    on_progress(done++);
    Progress progress;
    const Counts counts = compute(task.work, sieve, progress).value();
    if (digest_of(counts) == task.digest) continue;
    const u128 primes = primes_in(task.work.interval, counts.tally);
    throw BadLedger(
        fmt::format("the result for {} is wrong: sieving it again gives {}", to_string(task.work.interval),
                    primes == task.primes ? "other classes, twins or rows"
                                          : to_string(primes) + " primes, not " + to_string(task.primes)));
  }
}

}  // namespace primeherd
