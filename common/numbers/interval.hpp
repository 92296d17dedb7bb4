#pragma once

#include <algorithm>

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

/// The least interval that holds both. An empty one does not count.
constexpr Interval hull(Interval a, Interval b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.begin, b.begin), std::max(a.end, b.end)};
}

/// For two that overlap.
constexpr Interval intersection(Interval a, Interval b) {
  return {std::max(a.begin, b.begin), std::min(a.end, b.end)};
}

/// "[first, last]", as users write it.
inline std::string to_string(Interval interval) {
  if (interval.empty()) return "[]";
  return "[" + to_short_string(interval.begin) + ", " + to_short_string(interval.end - 1) + "]";
}

}  // namespace primeherd
