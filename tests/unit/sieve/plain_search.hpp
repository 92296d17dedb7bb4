#pragma once
// Tuplets and gaps found by walking a list of primes.

#include "common/sieve/gaps/gap_sieve.hpp"
#include "common/sieve/tuplets/tuplet_sieve.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {

/// Holds the primes of a window, and of kMaxTupletSpan integers on either side. It answers for any part of
/// the window. The primes come from primesieve where that is quick, and higher up from `is_prime`, one by
/// one.
class PlainSearch {
 public:
  explicit PlainSearch(Interval window);

  [[nodiscard]] std::vector<Tuplet> tuplets(std::span<const TupletPattern> patterns, Interval part,
                                            CountBy by = CountBy::kSmallest) const;
  [[nodiscard]] std::vector<TupletCounts> counts(std::span<const TupletPattern> patterns, Interval part,
                                                 CountBy by, const std::optional<TableRows>& rows) const;
  /// A pattern of up to this many members, made from primes of the window, so that it occurs there.
  [[nodiscard]] TupletPattern occurring_pattern(std::size_t members, Random& random) const;

  [[nodiscard]] std::vector<Gap> gaps(Interval part, std::uint32_t least_size = 0) const;
  [[nodiscard]] GapSurvey survey(Interval part) const;

 private:
  [[nodiscard]] std::vector<u128>::const_iterator first_from(u128 n) const;

  Interval window_;
  std::vector<u128> primes_;
};

/// Any part of the interval, perhaps an empty one.
Interval random_part(Interval interval, Random& random);

}  // namespace primeherd::test
