#pragma once

#include "common/numbers/table_rows.hpp"
#include "common/sieve/sieve.hpp"
#include "common/sieve/tuplets/pattern.hpp"

namespace primeherd {

/// What is counted for one pattern. The tallies of neighbouring intervals add up to that of their union.
struct TupletTally {
  u128 count = 0;
  /// The sum of `tuplet_checksum` over the tuplets, modulo 2^64. Two runs that agree in it have almost surely
  /// found the same tuplets, however they cut the interval.
  std::uint64_t checksum = 0;

  TupletTally& operator+=(const TupletTally& other) {
    count += other.count;
    checksum += other.checksum;
    return *this;
  }
  TupletTally& operator-=(const TupletTally& other) {
    count -= other.count;
    checksum -= other.checksum;
    return *this;
  }
  bool operator==(const TupletTally&) const = default;
};

/// What a tuplet adds to the checksum: SplitMix64's mixing of its smallest member. It is not linear, so a
/// tuplet that is missed and one that is invented do not cancel. Stored results depend on it.
constexpr std::uint64_t tuplet_checksum(u128 smallest) {
  auto mixed = static_cast<std::uint64_t>(smallest) +
               (static_cast<std::uint64_t>(smallest >> 64) + 1) * 0x9e37'79b9'7f4a'7c15;
  mixed = (mixed ^ mixed >> 30) * 0xbf58'476d'1ce4'e5b9;
  mixed = (mixed ^ mixed >> 27) * 0x94d0'49bb'1331'11eb;
  return mixed ^ mixed >> 31;
}

/// The whole result for one pattern and one interval.
struct TupletCounts {
  TupletTally tally;
  /// With table rows: a count for each of the `rows_in(interval)` rows, of which the first and the last may
  /// be partial.
  std::vector<std::uint64_t> cells;

  bool operator==(const TupletCounts&) const = default;
};

struct Tuplet {
  u128 smallest = 0;
  /// Its index among the patterns that were asked for.
  std::size_t pattern = 0;

  auto operator<=>(const Tuplet&) const = default;
};

/// Receives tuplets, ascending by smallest member and then by pattern, within and across calls.
using TupletSink = std::function<void(std::span<const Tuplet>)>;

/// Finds the prime tuplets that belong to any interval within [0, 10^24]: those whose smallest, or largest,
/// member lies in it. The other members may lie outside. Every member is proven prime. It keeps its large
/// sieving primes between calls. One call at a time; results do not depend on the options or the CPU.
class TupletSieve {
 public:
  explicit TupletSieve(SieveOptions options);
  ~TupletSieve();

  /// A result for each pattern, or nothing if stopped. The rows must not start after the interval does.
  std::optional<std::vector<TupletCounts>> count(std::span<const TupletPattern> patterns, Interval interval,
                                                 CountBy by, const std::optional<TableRows>& rows,
                                                 Progress& progress);

  /// Lists the tuplets of all the patterns on the calling thread, in flat memory and for any width. False if
  /// stopped.
  bool list(std::span<const TupletPattern> patterns, Interval interval, CountBy by, const TupletSink& sink,
            Progress& progress);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace primeherd
