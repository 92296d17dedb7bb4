#pragma once

#include "common/library/call.hpp"
#include "common/sieve/lister.hpp"

namespace primeherd::library {

/// What stands behind `primeherd_primes`.
class PrimeIterator {
 public:
  /// Throws InputError.
  PrimeIterator(u128 first, std::optional<u128> last, const primeherd_options* options);

  /// Empty at the end. After an exception it goes on from the same place. A batch's primes share their upper
  /// 64 bits with its base, so adding an offset to the lower 64 never carries.
  sieve::PrimeBatch next(CallerState& caller);

 private:
  sieve::PrimeBatch next_from_lister();

  Call call_;
  Interval interval_;
  bool has_end_;
  sieve::Engine engine_;
  Progress progress_;
  sieve::Lister lister_;
  /// What is left of the lister's last batch, and room for it on a new base.
  sieve::PrimeBatch rest_{};
  std::vector<std::uint32_t> rebased_;
};

}  // namespace primeherd::library
