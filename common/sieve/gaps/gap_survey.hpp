#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/numbers/interval.hpp"

namespace primeherd {

/// `start` and `start + size` are consecutive primes. A gap belongs to the interval that holds its start.
struct Gap {
  u128 start = 0;
  std::uint32_t size = 0;

  /// size / ln(start): how many times the average gap at that height it is.
  [[nodiscard]] double merit() const;
  /// Proves that both ends are prime, and nothing between them.
  [[nodiscard]] bool is_real() const;
  bool operator==(const Gap&) const = default;
};

/// The gaps of one size.
struct GapRow {
  /// The earliest of them.
  Gap first;
  u128 count = 0;

  bool operator==(const GapRow&) const = default;
};

/// The gaps that follow the primes of an interval, the last of which may end beyond it.
struct GapSurvey {
  /// The least prime at or after the interval's beginning, and the least at or after its end. They are equal
  /// if it holds no prime. One interval's `next_prime` is its neighbour's `first_prime`.
  u128 first_prime = 0;
  u128 next_prime = 0;
  /// One for each size that occurs, ascending by size.
  std::vector<GapRow> rows;

  /// The primes in the interval, each of which starts one gap.
  [[nodiscard]] u128 primes() const;

  /// The gaps that are larger than all before them in the interval, ascending.
  [[nodiscard]] std::vector<Gap> records() const;

  /// Whether the survey of the next interval begins with the prime at which this one ends.
  [[nodiscard]] bool meets(const GapSurvey& later) const { return next_prime == later.first_prime; }

  /// Makes this the survey of both intervals. Throws std::invalid_argument, and changes nothing, unless
  /// `meets(later)`.
  void append(const GapSurvey& later);

  bool operator==(const GapSurvey&) const = default;
};

/// The survey of an empty interval at this place, to which others can be appended.
GapSurvey empty_survey(u128 place);

/// Why this cannot be the survey of the interval; nothing if it may be. It checks that the sizes add up to
/// the distance between the two primes, that those are the right primes, and that each row's first gap is
/// real. That takes a prime test for each odd number in those gaps. Wrong counts with the right total length
/// go unnoticed, so compare `primes()` with a count made by other means.
std::optional<std::string> why_impossible(const GapSurvey& survey, Interval interval);

}  // namespace primeherd
