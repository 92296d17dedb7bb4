#pragma once

#include "common/sieve/large_primes.hpp"

namespace primeherd::sieve {

/// Receives the segments that one thread has sieved.
class SegmentSink {
 public:
  virtual ~SegmentSink() = default;

  /// The same rows of a pair of planes. They are exact for the interval and the two numbers after it.
  virtual void take(const Segment& first, const Segment& second) = 0;
  /// After the thread's last segment.
  virtual void finish() {}
};

/// Called on each thread.
using SinkFactory = std::function<std::unique_ptr<SegmentSink>()>;

/// Carries out plans, and keeps the sieving primes from one to the next.
class Engine {
 public:
  /// Hands every segment of the interval to a sink, in no particular order. The interval must begin above
  /// kPatternLimit and the plan's limit, since sieving primes strike themselves. Throws Stopped.
  void run(const Plan& plan, Interval interval, Meter& meter, const SinkFactory& make_sink);

  /// The most memory that `run` holds for the plan, with the table it would build but without the sinks.
  static u64 footprint(const Plan& plan);

  /// Drops the table if the plan cannot run beside it within this much memory.
  void make_room(const Plan& plan, u64 memory_bytes);

  [[nodiscard]] TableExtent table_extent() const { return table_.extent(); }

 private:
  BasePrimes base_;
  PrimeTable table_;
};

}  // namespace primeherd::sieve
