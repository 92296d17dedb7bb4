#pragma once
// The second stage of an import: the first records show where the rows start and which columns to read.

#include <span>

#include "coordinator/checkpoints/import/records.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"

namespace primeherd::importing {

/// What stands above the rows of a table.
struct Heading {
  /// The index of the first row in the sample; the sample's size if there is none.
  std::size_t first_row = 0;
  /// The header's cells; empty unless there is a header and it lines up with the rows.
  std::vector<std::string_view> names;
  /// The header's line, or else the first row's.
  std::size_t line = 1;
  /// What people call the cell at index 0: column 1, unless it is the nothing before a leading bar.
  std::size_t first_column = 1;
  /// The words of all titles, comments and headers.
  std::string text;
};

/// `sample` is the first records of the input. Throws InputError if the first row lacks a cell.
Heading find_heading(std::span<const Record> sample, Alignment alignment);

std::size_t count_numbers(const Record& record);

/// Where a table keeps x and π(x).
struct Columns {
  std::size_t x = 0;
  std::size_t pi = 1;
  /// The x column holds exponents of this.
  std::optional<u128> base;
  /// The header counts the primes below x rather than up to x.
  bool counts_below = false;
};

/// Takes the columns that the header names, and finds the others by the bound. Throws InputError if more
/// than one choice fits. If none does it returns the likeliest, so that reading the rows names the cause.
Columns find_columns(std::span<const Record> sample, const Heading& heading, Alignment alignment,
                     const ImportOptions& options);

}  // namespace primeherd::importing
