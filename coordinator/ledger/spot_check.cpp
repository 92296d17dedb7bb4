#include "coordinator/ledger/spot_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coordinator/ledger/statement.hpp"

namespace primeherd {

void SpotCheck::offer(const Work& work, const Output& output) {
  ++offered_;
  const std::uint64_t place = offered_ <= size_ ? offered_ - 1 : random_() % offered_;
  if (place >= size_) return;
  if (place == sample_.size()) sample_.emplace_back();
  sample_[place] = {work, output.digest(), output.primes(work.interval)};
}

Seconds SpotCheck::cost() const {
  Seconds sum{};
  for (const Sample& task : sample_) sum += task.work.cost();
  return sum;
}

void SpotCheck::recompute(Kernels& kernels, const std::function<void(std::size_t)>& on_progress) {
  // Kind by kind and upwards, so that a kernel keeps its tables from one task to the next.
  const auto place = [](const Sample& task) {
    return std::pair(task.work.kind->parameters(), task.work.interval.begin);
  };
  std::sort(sample_.begin(), sample_.end(),
            [&](const Sample& a, const Sample& b) { return place(a) < place(b); });
  std::size_t done = 0;
  for (const Sample& task : sample_) {
    on_progress(done++);
    Progress progress;
    const OutputPtr output = task.work.kind->compute(task.work.interval, kernels, progress);
    if (output->digest() == task.digest) continue;
    const auto primes = output->primes(task.work.interval);
    std::string cause = "computing it again gives another";
    if (primes && task.primes) {
      cause = "sieving it again gives " +
              (primes == task.primes ? "other classes, twins or rows"
                                     : to_string(*primes) + " primes, not " + to_string(*task.primes));
    }
    throw BadLedger(fmt::format("the result for {} is wrong: {}", to_string(task.work), cause));
  }
}

}  // namespace primeherd
