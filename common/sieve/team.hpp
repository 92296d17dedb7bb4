#pragma once

#include <functional>

#include "common/sieve/meter.hpp"
#include "common/sieve/tuning.hpp"

namespace primeherd::sieve {

/// Hands out the numbers below a count, each once. Thread-safe.
class WorkQueue {
 public:
  explicit WorkQueue(u64 count) : count_(count) {}

  std::optional<u64> take() {
    const u64 item = next_++;
    return item < count_ ? std::optional(item) : std::nullopt;
  }

 private:
  u64 count_;
  std::atomic<u64> next_ = 0;
};

/// Runs `work` on up to `threads` threads, the caller's included, to empty a queue of `items`. The first
/// exception stops the others through the meter, and is rethrown here.
void run_team(unsigned threads, u64 items, Meter& meter,
              const std::function<void(WorkQueue&, Ticker&)>& work);

}  // namespace primeherd::sieve
