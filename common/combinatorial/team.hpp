#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>

#include "common/combinatorial/arithmetic.hpp"
#include "common/sieve/team.hpp"

namespace primeherd::combinatorial {

/// The threads of one computation, and where they report.
struct Team {
  unsigned threads;
  Meter& meter;
};

/// Results that may exist at once in `run_in_order`, for each thread but the first, which has one.
inline constexpr unsigned kResultsPerThread = 3;

/// Computes the items below `count` on the team, and hands the results to `merge(item, result)` one at a
/// time, in order. Each thread calls `make_worker(ticker)` once, and then what that returns for each of its
/// items.
template <typename MakeWorker, typename Merge>
void run_in_order(Team team, u64 count, const MakeWorker& make_worker, const Merge& merge) {
  if (count == 0) return;
  using Result = std::invoke_result_t<std::invoke_result_t<MakeWorker, Ticker&>, u64>;
  std::mutex mutex;
  std::condition_variable advanced;
  std::map<u64, Result> waiting;
  u64 merged = 0;
  sieve::run_team(team.threads, count, team.meter, [&](sieve::WorkQueue& queue, Ticker& ticker) {
    auto worker = make_worker(ticker);
    while (const std::optional<u64> item = queue.take()) {
      std::unique_lock lock(mutex);
      while (*item >= merged + 1 + u64{kResultsPerThread} * (team.threads - 1)) {
        advanced.wait_for(lock, std::chrono::milliseconds(10));  // a thread that stops notifies nobody
        ticker.check();
      }
      lock.unlock();
      Result result = worker(*item);
      lock.lock();
      waiting.emplace(*item, std::move(result));
      for (; !waiting.empty() && waiting.begin()->first == merged; ++merged) {
        merge(merged, waiting.begin()->second);
        waiting.erase(waiting.begin());
      }
      advanced.notify_all();
    }
  });
}

}  // namespace primeherd::combinatorial
