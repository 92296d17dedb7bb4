#pragma once

#include <set>

#include "coordinator/checkpoints/import/columns.hpp"

namespace primeherd::importing {

/// Tells the rows of a table from the comments, repeated headers and closing notes among them. Whatever
/// could be a damaged row counts as a row, so that it is refused and not dropped.
class RowFilter {
 public:
  RowFilter(std::span<const Record> sample, const Heading& heading, const Columns& columns,
            Alignment alignment);

  /// Takes the records from the first row on, in order. Throws InputError where the columns may have moved.
  bool is_row(const Record& record);

 private:
  [[nodiscard]] bool is_note(const Record& record) const;
  void check_width(const Record& record) const;

  Columns columns_;
  Alignment alignment_;
  std::size_t width_;
  std::size_t numbers_per_row_;
  std::set<std::string> heading_lines_;
  /// The line of the first note, after which no row may follow; 0 for none.
  std::size_t note_line_ = 0;
};

}  // namespace primeherd::importing
