#pragma once

#include "common/numbers/integer.hpp"

namespace primeherd {

/// The integers n with begin <= n < end. Half-open, so that neighbours share a bound and may be empty.
struct Interval {
  u128 begin = 0;
  u128 end = 0;

  static constexpr Interval closed(u128 first, u128 last) { return {first, last + 1}; }

  [[nodiscard]] constexpr u128 width() const { return end - begin; }
  [[nodiscard]] constexpr bool empty() const { return begin >= end; }
  [[nodiscard]] constexpr bool contains(u128 n) const { return begin <= n && n < end; }
  [[nodiscard]] constexpr bool overlaps(Interval other) const {
    return begin < other.end && other.begin < end;
  }

  bool operator==(const Interval&) const = default;
};

/// "[first, last]", as users write it.
inline std::string to_string(Interval interval) {
  if (interval.empty()) return "[]";
  return "[" + to_short_string(interval.begin) + ", " + to_short_string(interval.end - 1) + "]";
}

}  // namespace primeherd
