// Schoenfeld's bound leaves the lower half of the digits of π(x) free, so rounding needs checks of its own.

#include <fmt/format.h>

#include <cmath>

#include "coordinator/checkpoints/import/row_values.hpp"

namespace primeherd::importing {
namespace {

constexpr std::string_view kFix =
    "take the values from their source again, and keep them as text in a spreadsheet";

constexpr unsigned kSpreadsheetDigits = 15;
constexpr unsigned kDoubleDigits = 17;
constexpr u128 kLargestExactDouble = u128{1} << 53;

/// From this many digits on, `1.0995E+12` is likelier a shortened x than a chosen one, and the error is
/// too small for the bound to catch. `1.001E+12` is taken at its word.
constexpr unsigned kDoubtfulXDigits = 5;

/// The zeros it takes to call a table rounded. A true one shows n of them once in 10^n.
struct Evidence {
  unsigned in_all_rows;
  unsigned past_spreadsheet_digits;
};
constexpr Evidence kEnough{4, 2};
constexpr Evidence kEnoughInOwnTable{8, 8};

/// Below this x the bound is a few dozen wide and round counts are common.
constexpr u128 kSmallX = 100'000;

bool is_double(u128 value) { return static_cast<u128>(static_cast<double>(value)) == value; }

[[noreturn]] void refuse_count(const TableRow& row, std::string_view sign) {
  refuse(row.line, fmt::format("pi({}) = {} seems rounded: {}; {}", to_short_string(row.x), to_string(row.pi),
                               sign, kFix));
}

/// The rows whose last digits should be as good as random: each count once, and not the 10^n-th primes.
std::vector<const TableRow*> witnesses(std::span<const TableRow> rows) {
  std::vector<const TableRow*> chosen;
  u128 previous = 0;
  for (const TableRow& row : rows) {
    const bool is_nth_prime = row.pi % 10 == 0 && significant_digits(row.pi) <= 4 && may_be_prime(row.x);
    if (row.x >= kSmallX && row.pi != previous && !is_nth_prime) chosen.push_back(&row);
    previous = row.pi;
  }
  return chosen;
}

/// All counts cut to the same number of digits, or to the same unit.
void check_common_precision(const std::vector<const TableRow*>& rows, Evidence enough) {
  unsigned precision = 0;
  unsigned shared_zeros = digit_count(kBeyondRange);
  for (const TableRow* row : rows) {
    const unsigned zeros = trailing_zeros(row->pi);
    precision = std::max(precision, digit_count(row->pi) - zeros);
    shared_zeros = std::min(shared_zeros, zeros);
  }
  const auto check = [&](unsigned kept, std::size_t needed) {
    std::size_t zeros = 0;
    const TableRow* first = nullptr;
    for (const TableRow* row : rows) {
      if (digit_count(row->pi) <= kept) continue;
      if (first == nullptr) first = row;
      zeros += digit_count(row->pi) - kept;
      if (zeros >= needed) refuse_count(*first, fmt::format("no count has over {} significant digits", kept));
    }
  };
  if (precision <= kSpreadsheetDigits) check(kSpreadsheetDigits, enough.past_spreadsheet_digits);
  check(precision, enough.in_all_rows);
  if (shared_zeros * rows.size() >= enough.in_all_rows) {
    refuse_count(*rows.front(), fmt::format("every count is a multiple of 10^{}", shared_zeros));
  }
}

void check_not_doubles(const std::vector<const TableRow*>& rows, Evidence enough) {
  double zero_bits = 0;
  const TableRow* first = nullptr;
  for (const TableRow* row : rows) {
    if (row->pi < kLargestExactDouble) continue;
    if (!is_double(row->pi)) return;
    if (first == nullptr) first = row;
    zero_bits += std::ilogb(static_cast<double>(row->pi)) - 52;
  }
  if (first != nullptr && zero_bits * std::log10(2.0) >= enough.in_all_rows) {
    refuse_count(*first, "every count above 2^53 is a floating-point value");
  }
}

/// One rounded count among exact ones. The longer the table, the more zeros chance can supply.
void check_each_count(const std::vector<const TableRow*>& rows, Evidence enough) {
  const unsigned needed = enough.in_all_rows + digit_count(rows.size());
  for (const TableRow* row : rows) {
    const unsigned zeros = trailing_zeros(row->pi);
    if (zeros >= needed) refuse_count(*row, fmt::format("it ends in {} zeros", zeros));
  }
}

/// A spreadsheet turns 2^52 into 4503599627370500 and leaves its π, of 15 digits, whole. A chosen x that
/// is this long is a round number and an offset, so it has a run of zeros or nines inside.
void check_x_not_cut(std::span<const TableRow> rows) {
  const auto is_longer = [](const TableRow& row) {
    return std::max(significant_digits(row.x), significant_digits(row.pi)) > kSpreadsheetDigits;
  };
  if (std::any_of(rows.rbegin(), rows.rend(), is_longer)) return;
  for (const TableRow& row : rows) {
    if (digit_count(row.x) <= kSpreadsheetDigits || significant_digits(row.x) < kSpreadsheetDigits - 1)
      continue;
    const std::string digits = to_string(row.x).substr(0, significant_digits(row.x));
    if (contains(digits, "000") || contains(digits, "999")) continue;
    refuse(row.line, fmt::format("x = {} seems rounded to the {} digits of a spreadsheet; {}",
                                 to_string(row.x), kSpreadsheetDigits, kFix));
  }
}

/// Whether the value was written as floating point and is too long to have survived as such.
bool is_lossy_double(const CellNumber& number) {
  return number.is_floating && number.value > kLargestExactDouble &&
         (significant_digits(number.value) <= kDoubleDigits || is_double(number.value));
}

}  // namespace

void check_spelling_is_exact(const CellNumber& x, std::string_view x_cell, const CellNumber& pi,
                             std::string_view pi_cell, std::size_t line) {
  if (pi.omits_digits || is_lossy_double(pi)) {
    refuse(line, fmt::format("the count {} is rounded; {}", quote(pi_cell), kFix));
  }
  if (x.is_machine_formatted && (x.omits_digits || is_lossy_double(x)) &&
      significant_digits(x.value) >= kDoubtfulXDigits) {
    refuse(line, fmt::format("x = {} may be rounded; write all its digits", quote(x_cell)));
  }
}

void check_digits_are_exact(std::span<const TableRow> rows, bool is_own_table) {
  const Evidence enough = is_own_table ? kEnoughInOwnTable : kEnough;
  const std::vector<const TableRow*> counts = witnesses(rows);
  check_common_precision(counts, enough);
  check_not_doubles(counts, enough);
  if (is_own_table) return;
  check_each_count(counts, enough);
  check_x_not_cut(rows);
}

bool may_be_prime(u128 n) {
  for (unsigned divisor = 2; divisor < 1000 && divisor < n; ++divisor) {
    if (n % divisor == 0) return false;
  }
  return n >= 2;
}

}  // namespace primeherd::importing
