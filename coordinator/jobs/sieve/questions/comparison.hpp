#pragma once
// A sieve that is computed at once has no job to compare it with the stored checkpoints, so that is done
// here. Where the two disagree, a job is made after all: only a job can find out which is wrong, and withdraw
// it.

#include "coordinator/runner/context.hpp"

namespace primeherd {

/// Compares a sieve with the checkpoints in its range and at its ends, as it goes from left to right.
class SieveComparison {
 public:
  /// The context outlives it. Under --verify none it compares nothing. `base` is the value that the answer
  /// starts from, if any, stored or not.
  SieveComparison(Context& context, Interval range, const std::optional<Checkpoint>& base);

  /// Where the next part must end at the latest, so that it ends at each checkpoint.
  [[nodiscard]] u128 next_stop() const;
  /// The parts tile the range. A stored checkpoint that they contradict is withdrawn or disputed, with a
  /// warning. Throws if it is the sieve that was wrong.
  void add(Interval part, u128 primes);

 private:
  /// A checkpoint, and the sieve's running count at it.
  struct Point {
    Checkpoint known;
    u128 primes = 0;
    /// Or built in. Otherwise it is a table's π(A), which this command has found.
    bool is_stored = true;
  };

  /// Has a job do the work between the two again, which withdraws or disputes a wrong one.
  JobId audit(const Point& left, const Point& right);
  /// For two that disagree. Returns the one that stands, if any.
  std::optional<Point> settle(const Point& left, const Point& right);

  Context& context_;
  Interval range_;
  /// Those that are yet to be reached, the nearest last.
  std::vector<Checkpoint> ahead_;
  std::optional<Point> last_;
  u128 primes_ = 0;
};

}  // namespace primeherd
