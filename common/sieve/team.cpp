#include "common/sieve/team.hpp"

#include <algorithm>
#include <exception>
#include <system_error>
#include <thread>

namespace primeherd::sieve {

void run_team(unsigned threads, u64 items, Meter& meter,
              const std::function<void(WorkQueue&, Ticker&)>& work) {
  WorkQueue queue(items);
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto member = [&] {
    try {
      Ticker ticker(meter);
      work(queue, ticker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
      meter.abandon();
    }
  };
  {
    std::vector<std::jthread> others;
    try {
      while (others.size() + 1 < std::min<u64>(threads, items)) others.emplace_back(member);
    } catch (const std::system_error&) {
      // The system allows no more threads, and those that run will empty the queue.
    }
    member();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace primeherd::sieve
