#pragma once

#include "common/sieve/tuplets/tuplet_engine.hpp"
#include "common/sieve/tuplets/tuplet_sieve.hpp"

namespace primeherd::sieve {

/// The stretch of `Progress::fraction` that a piece of work covers.
struct ProgressShare {
  Progress& progress;
  double from = 0;
  double to = 1;

  /// The stretch for [begin, end), if this one is for [0, total).
  [[nodiscard]] ProgressShare part(u128 begin, u128 end, u128 total) const {
    const double each = (to - from) / static_cast<double>(total);
    return {progress, from + each * static_cast<double>(begin), from + each * static_cast<double>(end)};
  }
};

/// Finds tuplets anywhere, also where the engine cannot: among the primes that would sieve them.
class TupletSearch {
 public:
  /// Within these threads and this memory, of which each thread's receiver takes `receiver_bytes`.
  TupletSearch(TupletEngine& engine, SieveOptions options, u64 receiver_bytes = 0)
      : engine_(engine), options_(options), receiver_bytes_(receiver_bytes) {}

  /// Hands every tuplet whose smallest member is in the interval to a receiver, in no order. Throws Stopped.
  void find(const TupletPattern& pattern, Interval interval, ProgressShare share,
            const ReceiverFactory& make_receiver) const;

  /// Hands over the tuplets in order, holding at most `capacity` at a time, in 8 bytes each. The capacity is
  /// at least the number of patterns. Throws Stopped.
  void list(std::span<const TupletPattern> patterns, Interval interval, CountBy by, u64 capacity,
            const TupletSink& sink, Progress& progress) const;

 private:
  TupletEngine& engine_;
  SieveOptions options_;
  u64 receiver_bytes_;
};

}  // namespace primeherd::sieve
