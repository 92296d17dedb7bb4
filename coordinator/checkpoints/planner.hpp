#pragma once
// The cheapest way to π(H). Pure estimates: nothing here computes or stores.

#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {

/// Times are those of this machine's clock.
class Planner {
 public:
  static constexpr Seconds kNever{1e300};

  explicit Planner(SieveOptions machine) : machine_(machine) {}

  [[nodiscard]] Seconds time_of(const Work& work) const;
  /// To sieve from the checkpoint at `base`, below or above H. `kNever` beyond the sieve's range.
  [[nodiscard]] Seconds sieve_time(u128 base, u128 target) const;
  /// To count π(x) combinatorially. `kNever` if the memory is too small.
  [[nodiscard]] Seconds count_time(u128 x) const;

  /// Of equally cheap ones, a confirmed one.
  [[nodiscard]] Checkpoint nearest(const Checkpoints& known, u128 target) const;
  /// Whether a combinatorial count should replace that much sieving. A sieve is audited, and its
  /// results serve later jobs, so one that takes no longer than `patience` is kept.
  [[nodiscard]] bool prefers_count(u128 target, Seconds sieving, Seconds patience) const;
  /// For π(H), by the quickest way.
  [[nodiscard]] Seconds best_time(const Checkpoints& known, u128 target) const;

 private:
  SieveOptions machine_;
};

}  // namespace primeherd
