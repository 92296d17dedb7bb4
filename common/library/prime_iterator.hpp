#pragma once

#include "common/library/call.hpp"
#include "common/sieve/lister.hpp"

namespace primeherd::library {

/// What stands behind `primeherd_primes`.
class PrimeIterator {
 public:
  /// Throws InputError.
  PrimeIterator(u128 first, std::optional<u128> last, const primeherd_options* options);

  /// Empty at the end. After an exception it goes on from the same place.
  sieve::PrimeBatch next();

 private:
  Call call_;
  Interval interval_;
  bool has_end_;
  sieve::Engine engine_;
  Progress progress_;
  sieve::Lister lister_;
};

}  // namespace primeherd::library
