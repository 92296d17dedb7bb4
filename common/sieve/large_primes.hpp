#pragma once

#include <functional>

#include "common/sieve/plan.hpp"
#include "common/sieve/plane_sieve.hpp"
#include "common/sieve/team.hpp"

namespace primeherd::sieve {

/// The sieving primes beyond the medium tier, produced plane by plane in pieces that threads can share out.
class PrimeStream {
 public:
  /// The base primes must be ready for the plan.
  PrimeStream(const Plan& plan, u64 limit, const BasePrimes& base);

  /// What one thread allocates in `drain`.
  static u64 footprint(const Plan& plan, u64 limit);

  [[nodiscard]] u64 piece_count() const { return (cuts_.size() - 1) * sieving_.wheel.residues.size(); }

  /// Receives rows of the wheel's plane with this index, from a row that is a multiple of 64.
  using Visitor = std::function<void(std::size_t plane, u64 first_row, const Segment& segment)>;

  /// Sieves pieces until the queue is empty. They reach a little beyond the primes at both ends.
  void drain(WorkQueue& pieces, Ticker& ticker, const Visitor& visit) const;

 private:
  Sieving sieving_;
  double seconds_per_row_;
  /// The rows at which the pieces begin, and the row at which the last ends.
  std::vector<u64> cuts_;
};

/// The primes of the segment that are beyond the medium tier and within the plan's limit.
PrimeRun large_primes_in(const Segment& segment, const Plan& plan);

/// A PrimeStream that has been kept: under 5 bits for each prime. Threads share it, read-only.
class PrimeTable {
 public:
  PrimeTable() = default;
  PrimeTable(const Plan& plan, const BasePrimes& base, Meter& meter);

  /// What a table built for the plan holds: a little more, since the next call is likely to be higher.
  static TableExtent extent_for(const Plan& plan);
  static u64 footprint(TableExtent extent);

  [[nodiscard]] TableExtent extent() const { return extent_; }
  /// The whole of the wheel's plane with this index.
  [[nodiscard]] Segment plane(std::size_t index) const;

 private:
  TableExtent extent_;
  Buffer bitmaps_;
};

}  // namespace primeherd::sieve
