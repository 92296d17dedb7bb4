#include "coordinator/checkpoints/import/records.hpp"

namespace primeherd::importing {
namespace {

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

/// `#REF!`, `#N/A`, or the `####` of a narrow column: a damaged row, which must not pass for a comment.
bool starts_with_spreadsheet_error(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
  if (cell.size() < 3 || cell.size() == line.size() || contains(cell, " ")) return false;
  return cell.ends_with('!') || cell.ends_with('?') || cell.ends_with("##") || cell.starts_with("#N/") ||
         cell == "#NV" || static_cast<unsigned char>(cell.back()) >= 0x80;  // in another script
}

std::size_t comment_mark_length(std::string_view line) {
  const std::size_t indent = std::find_if_not(line.begin(), line.end(), is_blank) - line.begin();
  line.remove_prefix(indent);
  if (line.starts_with("//")) return indent + 2;
  if (line.starts_with('%') || (line.starts_with('#') && !starts_with_spreadsheet_error(line)))
    return indent + 1;
  return 0;
}

}  // namespace

bool TextRecords::next(Record& record) {
  while (!rest_.empty()) {
    const std::string_view line = first_line(rest_);
    const std::size_t mark = comment_mark_length(line);
    const bool has_content = std::any_of(line.begin(), line.end(), is_alphanumeric);
    if (has_content) {
      record.line = line_;
      record.is_comment = mark != 0;
      record.text = line.substr(mark);
      rest_.remove_prefix(mark);
      split_line(record);
    }
    rest_.remove_prefix(std::min(first_line(rest_).size() + 1, rest_.size()));
    ++line_;
    if (has_content) return true;
  }
  return false;
}

bool TextRecords::is_padding(char c) const {
  return is_blank(c) && (c != delimiter_ || delimiter_ == kAnyBlanks);
}

bool TextRecords::cell_ends_at(std::size_t offset) const {
  if (offset == rest_.size()) return true;
  const char c = rest_[offset];
  if (c == delimiter_ || c == '\n') return true;
  if (alignment() != Alignment::kBlanks || !is_blank(c)) return false;
  return c != ' ' || offset + 1 == rest_.size() || is_blank(rest_[offset + 1]);
}

/// Stops one cell past the limit, so that the reader can refuse a row and still pass over a long title.
void TextRecords::split_line(Record& record) {
  record.cells.clear();
  const bool by_blanks = alignment() == Alignment::kBlanks;
  while (record.cells.size() <= kMaxColumns) {
    while (!rest_.empty() && is_padding(rest_.front())) rest_.remove_prefix(1);
    if (rest_.empty() || rest_.front() == '\n' || (by_blanks && rest_.starts_with("# "))) break;
    if (rest_.front() != '"' || !take_quoted_cell(record)) {
      std::size_t length = 0;
      while (!cell_ends_at(length)) ++length;
      record.cells.push_back(trim(rest_.substr(0, length)));
      rest_.remove_prefix(length);
    }
    if (rest_.starts_with(delimiter_)) rest_.remove_prefix(1);
  }
  while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
}

/// False, with nothing consumed, if the quote does not open a well-formed cell: then it is plain text.
bool TextRecords::take_quoted_cell(Record& record) {
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) return false;
  std::size_t end = close + 1;
  while (!cell_ends_at(end) && is_padding(rest_[end])) ++end;
  if (!cell_ends_at(end)) return false;

  const std::string_view cell = rest_.substr(1, close - 1);
  std::size_t breaks = 0;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    if (cell[i] != '\n') continue;
    // Two stray quotes, such as ditto marks, must not swallow the rows between them.
    const std::string_view next_line = trim(first_line(cell.substr(i + 1)));
    const bool is_row = starts_with_digit(next_line) &&
                        (alignment() == Alignment::kBlanks || is_one_of(delimiter_, next_line));
    if (record.is_comment || is_row) return false;
    ++breaks;
  }
  line_ += breaks;
  record.cells.push_back(trim(cell));
  rest_.remove_prefix(end);
  return true;
}

}  // namespace primeherd::importing
