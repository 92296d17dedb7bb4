#include "coordinator/checkpoints/import/row_filter.hpp"

#include <fmt/format.h>

#include "coordinator/checkpoints/import/ascii.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/refusal.hpp"

namespace primeherd::importing {
namespace {

bool has_digit(std::string_view text) { return std::any_of(text.begin(), text.end(), is_digit); }

}  // namespace

RowFilter::RowFilter(std::span<const Record> sample, const Heading& heading, const Columns& columns,
                     Alignment alignment)
    : columns_(columns),
      alignment_(alignment),
      width_(sample[heading.first_row].cells.size()),
      numbers_per_row_(count_numbers(sample[heading.first_row])) {
  for (const Record& record : sample.first(heading.first_row))
    heading_lines_.insert(canonical_name(record.text));
}

bool RowFilter::is_row(const Record& record) {
  if (alignment_ == Alignment::kKey) return true;
  if (record.is_comment || !starts_with_digit(record.cell(columns_.x))) {
    if (heading_lines_.contains(canonical_name(record.text))) return false;
    if (is_note(record)) {
      if (note_line_ == 0) note_line_ = record.line;
      return false;
    }
    if (record.is_comment) return false;
  }
  if (note_line_ != 0) {
    refuse(note_line_,
           "this text between the rows may start another table; remove it, or import each on its own");
  }
  check_width(record);
  return true;
}

bool RowFilter::is_note(const Record& record) const {
  const std::string label = canonical_name(record.cell(0));
  if (record.is_comment) {  // only a commented header for other columns
    return canonical_name(record.cell(columns_.x)) == "x" && names_other_quantity(record.cell(columns_.pi));
  }
  if (label == "total" || label == "sum" || (label.ends_with(':') && !has_digit(label))) return true;
  if (alignment_ == Alignment::kBlanks && record.cells.size() > width_) return count_numbers(record) < 2;
  return count_numbers(record) == 0 && !starts_with_digit(record.cell(columns_.pi));
}

void RowFilter::check_width(const Record& record) const {
  if (record.cells.size() > kMaxColumns) {
    refuse(record.line, fmt::format("a row may have at most {} cells", kMaxColumns));
  }
  // Between blanks a missing cell moves the next one, perhaps li(x), into its place.
  const bool reaches_columns = record.cells.size() > std::max(columns_.x, columns_.pi);
  if (alignment_ == Alignment::kBlanks && reaches_columns && record.cells.size() < width_ &&
      count_numbers(record) < numbers_per_row_) {
    refuse(record.line, fmt::format("this row has {} cells and the first has {}, so it is ambiguous which is "
                                    "missing; fill it in, or use tabs between cells",
                                    record.cells.size(), width_));
  }
}

}  // namespace primeherd::importing
