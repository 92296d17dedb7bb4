#pragma once

#include "coordinator/checkpoints/import/heading.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"

namespace primeherd::importing {

/// Where a table keeps x and π(x).
struct Columns {
  std::size_t x = 0;
  std::size_t pi = 1;
  /// The x column holds exponents of this.
  std::optional<u128> base;
  /// The header counts the primes below x rather than up to x.
  bool counts_below = false;
};

/// Takes the columns that the header names, and finds the others by the bound. Throws InputError if more
/// than one choice fits. If none does it returns the likeliest, so that reading the rows names the cause.
Columns find_columns(std::span<const Record> sample, const Heading& heading, Alignment alignment,
                     const ImportOptions& options);

}  // namespace primeherd::importing
