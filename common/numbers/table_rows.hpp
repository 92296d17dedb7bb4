#pragma once

#include "common/numbers/interval.hpp"

namespace primeherd {

/// Where the rows of a table that starts at `first` lie: at first + step, first + 2·step, ..., or at the
/// powers of `step` above `first`. A row holds the integers after the row before it, up to its own x. The
/// row 0 also holds `first`.
struct TableRows {
  u128 first = 0;
  /// At least 1. For powers, 2 or 10.
  u128 step = 1;
  bool are_powers = false;

  /// The number must be at least `first`.
  [[nodiscard]] u128 row_of(u128 n) const;
  [[nodiscard]] u128 x_of(u128 row) const;
  /// For powers: the e for which the row's x is step^e.
  [[nodiscard]] unsigned exponent_of(u128 row) const;
  [[nodiscard]] Interval integers_of(u128 row) const {
    return {row == 0 ? first : x_of(row - 1) + 1, x_of(row) + 1};
  }
  /// How many rows overlap the interval.
  [[nodiscard]] u128 rows_in(Interval interval) const {
    return interval.empty() ? 0 : row_of(interval.end - 1) - row_of(interval.begin) + 1;
  }

  /// Whether the fields are within their limits. Only then may the other members be called.
  [[nodiscard]] bool is_valid() const {
    return first <= kMaxNumber && (are_powers ? step == 2 || step == 10 : step >= 1 && step <= kMaxNumber);
  }
  bool operator==(const TableRows&) const = default;
};

}  // namespace primeherd
