#pragma once

#include "common/combinatorial/parameters.hpp"
#include "common/combinatorial/prime_table.hpp"

namespace primeherd::combinatorial {

/// One thread's way through the points of B in order. One sieve goes up through the points, and a second
/// lists the primes p, which go down.
class PointRuns {
 public:
  /// For chunks within the window.
  PointRuns(const Parameters& parameters, const Sizes& sizes, Range window, Ticker& ticker)
      : x_(parameters.x),
        all_divisors_(Range::after(parameters.y, isqrt(x_)) & divisors_into(x_, window)),
        ticker_(ticker),
        points_(window, ticker, sizes),
        divisor_sieve_(all_divisors_, ticker),
        divisors_(std::min(kListedSpan, all_divisors_.width())) {}

  void start(Range chunk) {
    least_divisor_ = (all_divisors_ & divisors_into(x_, chunk)).begin;
    points_.start(chunk);
  }

  /// The primes among the next points, or null after the last.
  const PrimeSegment* next() { return points_.next(); }

  /// Hands on the runs x/p whose points are in the segment. None is empty.
  template <typename Visit>
  void for_each_run(const PrimeSegment& segment, const Visit& visit) {
    for (Range rest = all_divisors_ & divisors_into(x_, segment.range); !rest.empty();) {
      if (rest.end <= divisors_.range().begin || rest.end > divisors_.range().end) {
        const u64 width = std::min(kListedSpan, rest.end - least_divisor_);
        divisors_.refill({rest.end - width, rest.end}, divisor_sieve_, ticker_);
      }
      const Run run = divisors_.run(x_, rest & divisors_.range());
      if (run.count != 0) visit(run);
      ticker_.add(seconds::kLoneLeaf * real(run.count));
      rest.end = run.least_m;
    }
  }

 private:
  u128 x_;
  Range all_divisors_;
  u64 least_divisor_ = 0;
  Ticker& ticker_;
  PrimeSegments points_;
  PrimeSegments divisor_sieve_;
  PrimeTable divisors_;
};

}  // namespace primeherd::combinatorial
