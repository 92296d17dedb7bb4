#pragma once
// Primes as an array, and one by one.

#include <pybind11/numpy.h>

#include "python/arguments.hpp"

namespace primeherd::python {

/// Of uint64 if `last` is below 2^64, and otherwise of Python's integers.
py::array prime_array(uint128 first, uint128 last, const Options& options);

/// After an exception, such as KeyboardInterrupt, it goes on with the prime that was due.
class PrimeIterator {
 public:
  PrimeIterator(uint128 start, const Options& options) : primes_(iterate(start, options)) {}

  py::int_ next();

 private:
  void refill();

  Primes primes_;
  /// Primes that were fetched together, so that the GIL is seldom released.
  std::vector<uint128> fetched_;
  std::size_t taken_ = 0;
  bool is_refilling_ = false;
};

}  // namespace primeherd::python
