#pragma once

#include "common/sieve/large_primes.hpp"
#include "common/sieve/tuplets/tuplet_plan.hpp"

namespace primeherd::sieve {

/// Receives the tuplets that one thread has found.
class TupletReceiver {
 public:
  virtual ~TupletReceiver() = default;

  /// The smallest members of some tuplets, all of whose members are proven primes.
  virtual void take(std::span<const u128> tuplets) = 0;
  /// After the thread's last tuplets.
  virtual void finish() {}
};

/// Called on each thread.
using ReceiverFactory = std::function<std::unique_ptr<TupletReceiver>()>;

/// Carries out plans, and keeps the table of large primes from one to the next.
class TupletEngine {
 public:
  /// Hands every tuplet that begins in the interval to a receiver, in no particular order. A sieving prime
  /// strikes the tuplets that it is a member of, so the interval must begin above the plan's limit, and not
  /// below kFirstSievedTuplet. Throws Stopped.
  void run(const TupletPattern& pattern, const TupletPlan& plan, Interval interval, Meter& meter,
           const ReceiverFactory& make_receiver);

  /// The most memory that `run` holds for the plan, with the table it would build but without the receivers.
  static u64 footprint(const TupletPattern& pattern, const TupletPlan& plan);

  /// Chooses a plan for the request, and drops the table if the plan cannot run beside it.
  TupletPlan prepare(const TupletPattern& pattern, Request request);

 private:
  PrimeTable table_;
};

}  // namespace primeherd::sieve
