#include "coordinator/checkpoints/import/row_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/numbers/tally.hpp"
#include "coordinator/checkpoints/import/refusal.hpp"

namespace primeherd::importing {
namespace {

/// No more than the numbers 6c±1 allow, and no more than 2y / ln y among y integers (Brun–Titchmarsh, in
/// the form of Montgomery and Vaughan).
u128 most_primes_in(Interval interval) {
  const u128 by_candidates = primes_in(interval, Tally{});
  if (interval.width() < 2) return by_candidates;
  const auto width = static_cast<double>(interval.width());
  return std::min(by_candidates, static_cast<u128>(2.001 * width / std::log(width)));
}

/// Blames the later line.
[[noreturn]] void refuse_pair(const TableRow& a, const TableRow& b, std::string_view relation) {
  const TableRow& later = a.line > b.line ? a : b;
  const TableRow& earlier = a.line > b.line ? b : a;
  refuse(later.line, fmt::format("pi({}) = {} {} pi({}) = {} on line {}; correct or remove one of them",
                                 to_short_string(later.x), to_string(later.pi), relation,
                                 to_short_string(earlier.x), to_string(earlier.pi), earlier.line));
}

void check_neighbours(const TableRow& low, const TableRow& high) {
  if (low.x == high.x) {
    if (low.pi != high.pi) refuse_pair(low, high, "conflicts with");
  } else if (high.pi < low.pi) {
    refuse_pair(low, high, "is out of order with");
  } else if (high.pi - low.pi > most_primes_in(Interval::closed(low.x + 1, high.x))) {
    refuse_pair(low, high, "differs by more primes than fit in between from");
  }
}

}  // namespace

void sort_and_merge(std::vector<TableRow>& rows) {
  const auto by_x = [](const TableRow& a, const TableRow& b) { return a.x < b.x; };
  if (!std::is_sorted(rows.begin(), rows.end(), by_x)) std::stable_sort(rows.begin(), rows.end(), by_x);
  for (std::size_t i = 1; i < rows.size(); ++i) check_neighbours(rows[i - 1], rows[i]);
  const auto same_x = [](const TableRow& a, const TableRow& b) { return a.x == b.x; };
  rows.erase(std::unique(rows.begin(), rows.end(), same_x), rows.end());
}

}  // namespace primeherd::importing
