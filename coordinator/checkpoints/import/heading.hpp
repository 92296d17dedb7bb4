#pragma once

#include <span>
#include <string>

#include "coordinator/checkpoints/import/record.hpp"

namespace primeherd::importing {

/// What stands above the rows of a table.
struct Heading {
  /// The index of the first row in the sample; the sample's size if there is none.
  std::size_t first_row = 0;
  /// The header's cells; empty unless there is a header and it lines up with the rows.
  std::vector<std::string_view> names;
  /// The header's line, or else the first row's.
  std::size_t line = 1;
  /// The words of all titles, comments and headers.
  std::string text;
};

/// `sample` is the first records of the input. Throws InputError if the first row lacks a cell.
Heading find_heading(std::span<const Record> sample, Alignment alignment);

std::size_t count_numbers(const Record& record);

}  // namespace primeherd::importing
