#include "coordinator/checkpoints/import/row_values.hpp"

#include <fmt/format.h>

#include <cmath>

#include "common/numbers/logarithmic_integral.hpp"
#include "common/numbers/tally.hpp"

namespace primeherd::importing {
namespace {

/// Far above any exponent in a published table, and below the x of most tables that have no exponents.
constexpr unsigned kMaxExponent = 999;

bool is_within_bound(u128 x, u128 pi) {
  const PiBounds bounds = pi_bounds(x);
  return bounds.least <= pi && pi <= bounds.most;
}

CellNumber read_whole(const Record& record, std::size_t column, std::string_view name) {
  const std::string_view cell = record.cell(column);
  const CellNumber number = read_cell_number(cell);
  if (number.kind == CellNumber::Kind::kEmpty) {
    refuse(record.line, fmt::format("the {} cell is empty; fill it in or remove the row", name));
  }
  if (!number.is_whole()) {
    const std::string_view expected = number.is_number() ? "an exact whole number from 0 up" : "a number";
    refuse(record.line, fmt::format("{} is {}, which is not {}", name, quote(cell), expected));
  }
  // Split at its own separators, "1,000,168" would say that π(1) = 0.
  if (cell.size() == 3 && cell.front() == '0' && column > 0 && record.cells.size() > 2 &&
      record.cells[column - 1].size() <= 3) {
    refuse(record.line,
           "it is ambiguous which separators group digits and which end a cell; use tabs between "
           "cells, or quote them");
  }
  return number;
}

/// Whether x would fit as a power whose raised exponent was pasted in line: 1011 for 10^11.
std::optional<std::string> as_flattened_power(u128 x, u128 pi) {
  const std::string digits = to_string(x);
  for (const unsigned base : {10U, 2U}) {
    std::string_view exponent = digits;
    if (!consume(exponent, std::to_string(base)) || exponent.empty()) continue;
    const u128 meant = capped_power(1, base, *from_decimal(exponent));
    if (meant < kBeyondRange && is_within_bound(meant, pi)) return fmt::format("{}^{}", base, exponent);
  }
  return std::nullopt;
}

std::string likely_cause(u128 x, u128 pi, const Columns& columns) {
  if (columns.base) return fmt::format("check that {} is the right --base", to_string(*columns.base));
  if (const auto meant = as_flattened_power(x, pi)) {
    return fmt::format("if {} lost its raised exponent in pasting, write {}", to_string(x), *meant);
  }
  if (x < 100 && pi > pi_bounds(x).most) {
    return "if the first column holds exponents, as in an OEIS b-file, give their base with --base";
  }
  if (pi > x && pi < kBeyondRange && is_within_bound(pi, x)) return "the columns seem to be swapped";
  if (trailing_zeros(pi) >= 3) return "it seems to be rounded";
  return "this is not a value of pi(x)";
}

[[noreturn]] void refuse_outside_bound(const Record& record, u128 x, u128 pi, const Columns& columns) {
  const PiBounds bounds = pi_bounds(x);
  const std::string truth = bounds.least == bounds.most
                                ? fmt::format("is {}", to_string(bounds.least))
                                : fmt::format("lies between {} and {} by Schoenfeld's bound",
                                              to_string(bounds.least), to_string(bounds.most));
  refuse(record.line, fmt::format("pi({}) {}, not {}; {}", to_short_string(x), truth,
                                  quote(record.cell(columns.pi)), likely_cause(x, pi, columns)));
}

/// The readings of `25.000` are a factor of 1000 apart, so the bound can prove which is meant.
std::optional<TableRow> reading_within_bound(const CellNumber& x, const CellNumber& pi, std::size_t line) {
  std::optional<TableRow> found;
  for (const unsigned x_scale : {1U, 1000U}) {
    for (const unsigned pi_scale : {1U, 1000U}) {
      if ((x_scale != 1 && !x.may_be_decimal) || (pi_scale != 1 && !pi.may_be_decimal)) continue;
      const TableRow row{x.value / x_scale, pi.value / pi_scale, line};
      if (!is_within_bound(row.x, row.pi)) continue;
      if (found)
        refuse(line, "it is ambiguous whether the marks group digits or start decimals; remove them");
      found = row;
    }
  }
  return found;
}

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

std::optional<TableRow> read_row_values(const Record& record, const Columns& columns, u128 limit) {
  CellNumber x = read_whole(record, columns.x, "x");
  if (columns.base) {
    if (x.value > kMaxExponent) {
      refuse(record.line, quote(record.cell(columns.x)) + " is too large for an exponent; leave out --base");
    }
    x = {CellNumber::Kind::kWhole, capped_power(1, *columns.base, x.value)};
  }
  if (x.value > limit) return std::nullopt;

  const CellNumber pi = read_whole(record, columns.pi, "pi");
  check_spelling_is_exact(x, record.cell(columns.x), pi, record.cell(columns.pi), record.line);
  const std::optional<TableRow> row = reading_within_bound(x, pi, record.line);
  if (!row) refuse_outside_bound(record, x.value, pi.value, columns);
  if (columns.counts_below && may_be_prime(row->x)) {
    refuse(record.line,
           fmt::format("the header counts the primes below x, which is one short of pi(x) if {} is "
                       "prime; name the column pi if it includes x",
                       to_string(row->x)));
  }
  return row;
}

void sort_and_merge(std::vector<TableRow>& rows) {
  const auto by_x = [](const TableRow& a, const TableRow& b) { return a.x < b.x; };
  if (!std::is_sorted(rows.begin(), rows.end(), by_x)) std::stable_sort(rows.begin(), rows.end(), by_x);
  for (std::size_t i = 1; i < rows.size(); ++i) check_neighbours(rows[i - 1], rows[i]);
  const auto same_x = [](const TableRow& a, const TableRow& b) { return a.x == b.x; };
  rows.erase(std::unique(rows.begin(), rows.end(), same_x), rows.end());
}

}  // namespace primeherd::importing
