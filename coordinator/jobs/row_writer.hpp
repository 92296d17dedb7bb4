#pragma once

#include "coordinator/jobs/lines.hpp"

namespace primeherd {

/// Writes rows of numbers, a cell at a time: as a table under a header, as bare lines with blanks between the
/// cells, or as a JSON array. Nothing is written before the first `flush`.
class RowWriter {
 public:
  enum class Layout { table, lines };

  /// The names head a table's columns, and are the keys in JSON. Without them, a row in JSON is an array.
  RowWriter(Layout layout, std::vector<std::string> names, TableFormat format, TextSink sink);

  /// An integer that may be too large for JSON's numbers, and is a string there.
  RowWriter& large(u128 value);
  /// The digits of a number that is one in JSON too.
  RowWriter& small(std::string_view digits);
  /// A value that is not known.
  RowWriter& blank() { return small(is_json_ ? "null" : ""); }
  void end_row();

  /// Hands the rows so far to the sink.
  void flush();
  /// After the last row.
  void finish();

 private:
  void begin_cell();

  std::vector<std::string> names_;
  bool is_json_;
  char separator_ = ',';
  TextSink sink_;
  std::string text_;
  std::size_t column_ = 0;
  bool has_rows_ = false;
};

}  // namespace primeherd
