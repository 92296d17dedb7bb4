#pragma once
// The first stage of an import: decoded text becomes records of cells, which may or may not be rows.

#include <functional>

#include "common/numbers/input_error.hpp"
#include "common/system/text.hpp"
#include "coordinator/checkpoints/import/ascii.hpp"

namespace primeherd::importing {

inline constexpr std::size_t kMaxColumns = 1000;

/// One line of a text, or one element of a JSON array. The views are into the text.
struct Record {
  std::size_t line = 0;
  /// Trimmed and unquoted, without the empty cells at the end.
  std::vector<std::string_view> cells;
  /// The whole line of a text, without a comment's mark.
  std::string_view text;
  bool is_comment = false;

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// What ties a cell to its column.
enum class Alignment {
  kBlanks,     ///< Its place among the words of the line: an empty cell leaves no trace.
  kDelimiter,  ///< The delimiters before it.
  kKey,        ///< Its key or index in JSON, where there are no titles or notes among the rows.
};

using RecordSink = std::function<void(const Record&)>;

[[noreturn]] inline void refuse(std::size_t line, std::string_view cause) {
  throw InputError("line " + std::to_string(line) + ": " + std::string(cause));
}

/// A piece of the input for use in a refusal: short, on one line and without control characters.
inline std::string quote(std::string_view text) {
  constexpr std::size_t kMaxShown = 48;
  return "'" + plain_text(text, kMaxShown) + (text.size() > kMaxShown ? "...'" : "'");
}

bool is_json(std::string_view text);

/// Reads an array of objects or of arrays, or objects one after another (JSON Lines). The keys of the first
/// object come first, as a header. Values keep their spelling, so that none passes through a double.
/// The cells view `storage`.
void read_json(std::string_view text, std::string& storage, const RecordSink& sink);

/// Delimiters besides the literal ones: any run of blanks, and a run that is more than one space.
inline constexpr char kAnyBlanks = ' ';
inline constexpr char kWideBlanks = '\0';

/// Splits text into lines and cells, with quoting as in CSV. Lines without a letter or a digit
/// (blank rows, rules, ellipses) yield nothing.
class TextRecords {
 public:
  TextRecords(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Overwrites `record` with the next one; false at the end.
  bool next(Record& record);
  [[nodiscard]] Alignment alignment() const {
    return delimiter_ == kAnyBlanks || delimiter_ == kWideBlanks ? Alignment::kBlanks : Alignment::kDelimiter;
  }

 private:
  void split_line(Record& record);
  bool take_quoted_cell(Record& record);
  [[nodiscard]] bool cell_ends_at(std::size_t offset) const;
  [[nodiscard]] bool is_padding(char c) const;

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

/// The delimiter for TextRecords under which the first lines most resemble a table of π(x). Counting
/// characters would not do: commas and spaces also group digits.
char detect_delimiter(std::string_view text);

}  // namespace primeherd::importing
