#pragma once

#include "common/sieve/ordered_primes.hpp"

namespace primeherd::sieve {

/// Hands out the primes of an interval in order, as its caller asks for them. It sieves a part at a time, and
/// holds that part in memory. After any exception it is where it was, and can go on.
class Lister {
 public:
  /// The engine and the progress must outlive it. The options are `usable`.
  Lister(Engine& engine, SieveOptions options, Interval interval, Reading reading, Progress& progress);

  /// The next primes of the part that is sieved: at least one, and valid until the next call. Nothing once
  /// that part is used up, and before the first. Throws Stopped.
  std::optional<PrimeBatch> next_batch();

  /// What `sieve_next_part` would sieve. Empty at the end of the interval.
  [[nodiscard]] Interval next_part();
  /// Throws Stopped.
  void sieve_next_part();

  /// The seconds that reading a whole interval takes on reference cores.
  static double seconds(Interval interval, SieveOptions options);

  /// The primes below this come from a plain sieve, which is done before the engine has started.
  static constexpr u32 kPlainEnd = 1U << 16;

 private:
  [[nodiscard]] Interval choose_part() const;

  Interval interval_;
  Progress& progress_;
  OrderedSieve sieve_;
  /// What is not sieved yet, and a bound on the width of its first part.
  Interval rest_;
  u64 most_width_;
  /// The first part of `rest_`. It is kept once chosen, since choosing it compares many plans.
  std::optional<Interval> next_part_;

  /// The part that is sieved is in one of these two.
  std::span<const u32> plain_primes_;
  std::optional<OrderedPrimes> primes_;
  u64 next_batch_ = 0;
  std::optional<Meter> meter_;
  std::optional<Ticker> ticker_;
  Buffer room_;
};

}  // namespace primeherd::sieve
