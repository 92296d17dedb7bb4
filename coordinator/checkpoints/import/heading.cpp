#include "coordinator/checkpoints/import/cell_number.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/layout.hpp"

namespace primeherd::importing {
namespace {

bool is_number(std::string_view cell) { return read_cell_number(cell).is_number(); }

bool is_header(const Record& record) {
  return record.cells.size() >= 2 && std::any_of(record.cells.begin(), record.cells.end(), [](auto cell) {
           return pi_argument(cell) || canonical_name(cell) == "x";
         });
}

bool is_row(const Record& record, Alignment alignment) {
  if (record.is_comment || count_numbers(record) < 2) return false;
  if (alignment != Alignment::kBlanks || is_number(record.cells.front())) return true;
  // Prose has numbers too, but few, and seldom side by side.
  const auto both_numbers = [](auto left, auto right) { return is_number(left) && is_number(right); };
  return count_numbers(record) * 2 >= record.cells.size() &&
         std::adjacent_find(record.cells.begin(), record.cells.end(), both_numbers) != record.cells.end();
}

/// A damaged first row must be refused, not passed over as a title.
bool is_damaged_row(const Record& record, const Record* sound_row, Alignment alignment) {
  if (is_header(record)) return false;
  if (sound_row != nullptr) {
    const auto words = [](const Record& of) { return of.cells.size() - count_numbers(of); };
    const bool is_prose = alignment == Alignment::kBlanks && words(record) > words(*sound_row) + 1;
    if (is_prose) return false;
  }
  const auto resembles_number = [](std::string_view cell) {
    return is_number(cell) ||
           (starts_with_digit(cell) && std::count_if(cell.begin(), cell.end(), is_letter) == 0);
  };
  return std::any_of(record.cells.begin(), record.cells.end(), resembles_number);
}

std::size_t find_first_row(std::span<const Record> sample, Alignment alignment) {
  std::size_t first = 0;
  if (alignment == Alignment::kKey) return !sample.empty() && count_numbers(sample[0]) == 0 ? 1 : 0;
  while (first < sample.size() && !is_row(sample[first], alignment)) ++first;
  const Record* sound_row = first < sample.size() ? &sample[first] : nullptr;
  // Rows reach up to the header, or without one to the nearest title.
  const auto is_plain_header = [](const Record& record) { return !record.is_comment && is_header(record); };
  const bool has_header = std::any_of(sample.begin(), sample.begin() + first, is_plain_header);
  for (std::size_t above = first; above-- > 0;) {
    if (sample[above].is_comment) continue;
    if (is_damaged_row(sample[above], sound_row, alignment)) {
      first = above;
    } else if (!has_header || is_header(sample[above])) {
      break;
    }
  }
  return first;
}

/// The record's cells as names for `width` columns, or nothing if they do not line up.
std::vector<std::string_view> aligned_names(const Record& record, std::size_t width, Alignment alignment) {
  std::vector<std::string_view> names = record.cells;
  if (alignment == Alignment::kKey || names.size() == width) return names;
  if (alignment == Alignment::kBlanks) {  // names of several words, set apart by wider gaps
    Record spaced;
    TextRecords(record.text, kWideBlanks).next(spaced);
    names = spaced.cells;
  } else {
    std::erase(names, std::string_view());  // tabs that only pad
    if (names.size() > width) return record.cells;
  }
  if (names.size() != width) names.clear();
  return names;
}

/// Between blanks, a header of plain names that outnumber the cells may mean that π is the one left empty.
void check_no_cell_is_missing(const Record& header, const Record& row) {
  const std::vector<std::string_view>& names = header.cells;
  if (names.size() <= row.cells.size() || header.text.find_first_of("+-/=") != std::string_view::npos) return;
  const auto is_pi = [](std::string_view name) { return pi_argument(name).has_value(); };
  const auto resembles_pi = [](std::string_view name) {
    return names_other_quantity(name) || canonical_name(name) == "primes";
  };
  const auto pi = std::find_if(names.begin(), names.end(), is_pi);
  if (pi != names.end() && canonical_name(names.front()).size() == 1 && !contains(header.text, " of ") &&
      std::any_of(pi, names.end(), resembles_pi)) {
    refuse(row.line,
           "this row has fewer cells than the header, so its pi cell may be missing or empty; fill "
           "in every cell, or use tabs between cells");
  }
}

/// The nearest line above the rows that names x or π; else the nearest that is not a comment.
const Record* find_header(std::span<const Record> above, std::size_t width, Alignment alignment) {
  const Record* nearest = nullptr;
  for (auto record = above.rbegin(); record != above.rend(); ++record) {
    if (record->is_comment) continue;
    if (is_header(*record)) return &*record;
    const std::vector<std::string_view> names = aligned_names(*record, width, alignment);
    if (std::any_of(names.begin(), names.end(), names_other_quantity)) return &*record;
    if (nearest == nullptr && !names.empty()) nearest = &*record;
  }
  if (nearest != nullptr) return nearest;
  // gnuplot and NumPy comment the header out.
  const bool is_commented = !above.empty() && is_header(above.back());
  return is_commented ? &above.back() : nullptr;
}

}  // namespace

std::size_t count_numbers(const Record& record) {
  return std::count_if(record.cells.begin(), record.cells.end(), is_number);
}

Heading find_heading(std::span<const Record> sample, Alignment alignment) {
  Heading heading{.first_row = find_first_row(sample, alignment)};
  const std::span<const Record> above = sample.first(heading.first_row);
  for (const Record& record : above) {
    for (const std::string_view cell : record.cells) heading.text.append(cell) += ' ';
  }
  if (above.size() == sample.size()) return heading;

  const Record& row = sample[heading.first_row];
  if (trim(row.text).starts_with('|') && row.cell(0).empty()) heading.first_column = 0;
  const Record* header = find_header(above, row.cells.size(), alignment);
  heading.line = header != nullptr ? header->line : row.line;
  if (header == nullptr) return heading;
  heading.names = aligned_names(*header, row.cells.size(), alignment);
  if (heading.names.empty() && alignment == Alignment::kBlanks) check_no_cell_is_missing(*header, row);
  return heading;
}

}  // namespace primeherd::importing
