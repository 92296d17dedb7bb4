#pragma once

#include "common/numbers/tally.hpp"
#include "common/sieve/engine.hpp"

namespace primeherd::sieve {

/// Zeroed counts with the cells that the grid asks for.
Counts empty_counts(Interval interval, const std::optional<Grid>& grid);

/// Adds primes one at a time to the counts of an interval, for the methods that have no planes.
class PrimeCounter {
 public:
  PrimeCounter(Interval interval, const std::optional<Grid>& grid, Counts& counts);

  void add(u128 prime, bool twin);

 private:
  const std::optional<Grid>& grid_;
  Counts& counts_;
  u128 first_row_ = 0;
  std::size_t columns_ = 0;
};

/// Sets Λ from the classes.
void derive_lambda(Interval interval, Tally& tally);

/// Adds the primes and twins of `part` to the counts of `whole`, which contains it. Leaves Λ alone.
void count_planes(Engine& engine, const Plan& plan, Interval part, Interval whole,
                  const std::optional<Grid>& grid, Counts& counts, Meter& meter);

}  // namespace primeherd::sieve
