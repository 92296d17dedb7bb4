#pragma once

#include <future>
#include <thread>

#include "worker/home.hpp"

namespace primeherd {

/// One task, computed, signed and spooled on a thread of its own, so that none of it waits for the network.
class Computation {
 public:
  struct Finished {
    Spooled result;
    /// If that is what the task counts.
    std::optional<u128> primes;
    /// Why the result is only in memory, if it is.
    std::string spool_error;
  };

  struct Means {
    Kernels& kernels;
    const Home& home;
    PublicKey coordinator;
    bool idle_priority;
    /// Raised when the computation has ended.
    const Flag& ended;
  };

  Computation(const Assignment& assignment, const Means& means);
  /// Stops it, if it still runs.
  ~Computation();

  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] double fraction() const { return progress_.fraction; }
  [[nodiscard]] Seconds elapsed() const { return steady_now() - started_; }
  [[nodiscard]] bool has_ended() const;
  /// Does not wait, and leaves no result to take.
  void abandon() { progress_.stop = true; }
  /// Once it has ended. Rethrows what the kernel threw.
  Finished take_result() { return *outcome_.get(); }

 private:
  std::optional<Finished> run(const Means& means);

  Assignment assignment_;
  Seconds started_ = steady_now();
  Progress progress_;
  std::future<std::optional<Finished>> outcome_;
  std::thread thread_;
};

}  // namespace primeherd
