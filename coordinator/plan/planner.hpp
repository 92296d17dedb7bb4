#pragma once
// The cheapest way to π(H). Pure estimates: nothing here computes or stores.

#include "coordinator/rules/checkpoints.hpp"

namespace primeherd {

/// Sieving that is quicker than this is never replaced by libprimecount.
inline constexpr Seconds kLongSieve{60};

/// Times are those of this machine's clock.
class Planner {
 public:
  explicit Planner(SieveOptions machine) : machine_(machine) {}

  [[nodiscard]] Seconds time_of(const Work& work) const;
  /// To sieve from the checkpoint at `base`, below or above H.
  [[nodiscard]] Seconds sieve_time(u128 base, u128 target) const;
  [[nodiscard]] Seconds primecount_time(u128 x) const;

  /// Of equally cheap ones, a confirmed one.
  [[nodiscard]] Checkpoint nearest(const Checkpoints& known, u128 target) const;

  /// The roundest number from which H, and its neighbours, are sieved in a moment.
  [[nodiscard]] u128 round_anchor(u128 target) const;
  /// To compute that anchor, and sieve the rest.
  [[nodiscard]] Seconds anchored_time(u128 target) const;
  /// Whether an anchor should replace that much sieving.
  [[nodiscard]] bool prefers_anchor(u128 target, Seconds sieving) const;
  /// For π(H), by whichever way the two above choose.
  [[nodiscard]] Seconds best_time(const Checkpoints& known, u128 target) const;

 private:
  SieveOptions machine_;
};

}  // namespace primeherd
