#pragma once
// How the entries of a list are tested on receipt. Proving them all would take the coordinator longer than
// finding them took the worker, so all are screened and a few are proved.

#include <vector>

#include "common/numbers/integer.hpp"

namespace primeherd {

inline constexpr std::size_t kProvedEntries = 32;

/// The entries of one list that are proved again: all of a short list, and of a longer one an entry from each
/// of kProvedEntries equal parts. They are drawn afresh each time, so the list's author cannot know them.
class ProofSample {
 public:
  explicit ProofSample(std::size_t entries);

  /// Call it once for each entry, in order.
  bool takes_next();

 private:
  /// Descending.
  std::vector<std::size_t> drawn_;
  std::size_t next_ = 0;
};

/// Whether one of the primes up to 11 shows that the number is no prime. It takes a few nanoseconds.
bool has_small_factor(u128 number);

}  // namespace primeherd
