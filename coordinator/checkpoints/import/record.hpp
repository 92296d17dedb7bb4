#pragma once

#include <string_view>
#include <vector>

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

class RecordSource {
 public:
  virtual ~RecordSource() = default;

  /// Overwrites `record` with the next one; false at the end. Throws InputError on broken syntax.
  virtual bool next(Record& record) = 0;
  [[nodiscard]] virtual Alignment alignment() const = 0;
};

}  // namespace primeherd::importing
