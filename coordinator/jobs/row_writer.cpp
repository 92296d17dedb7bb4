#include "coordinator/jobs/row_writer.hpp"

#include <charconv>

namespace primeherd {

RowWriter::RowWriter(Layout layout, std::vector<std::string> names, TableFormat format, TextSink sink)
    : names_(std::move(names)), is_json_(format == TableFormat::json), sink_(std::move(sink)) {
  if (is_json_) {
    text_ = "[";
  } else if (layout == Layout::lines) {
    separator_ = ' ';
  } else {
    separator_ = format == TableFormat::csv ? ',' : '\t';
    for (const std::string& name : names_) {
      const char* quote = name.find(separator_) != std::string::npos ? "\"" : "";
      text_.append(quote).append(name).append(quote) += separator_;
    }
    text_.back() = '\n';
  }
}

void RowWriter::begin_cell() {
  if (column_ > 0) {
    text_ += separator_;
  } else if (is_json_) {
    text_.append(has_rows_ ? ",\n" : "\n") += names_.empty() ? '[' : '{';
  }
  if (is_json_ && !names_.empty()) text_.append("\"").append(names_[column_]).append("\":");
  ++column_;
}

RowWriter& RowWriter::large(u128 value) {
  begin_cell();
  if (is_json_) text_ += '"';
  if (value >> 64 == 0) {  // several times quicker, and nearly always so
    std::array<char, 20> digits{};
    text_.append(digits.data(),
                 std::to_chars(digits.begin(), digits.end(), static_cast<std::uint64_t>(value)).ptr);
  } else {
    text_ += to_string(value);
  }
  if (is_json_) text_ += '"';
  return *this;
}

RowWriter& RowWriter::small(std::string_view digits) {
  begin_cell();
  text_ += digits;
  return *this;
}

void RowWriter::end_row() {
  constexpr std::size_t kFlushBytes = 1 << 16;
  if (is_json_) {
    text_ += names_.empty() ? ']' : '}';
  } else {
    text_ += '\n';
  }
  column_ = 0;
  has_rows_ = true;
  if (text_.size() >= kFlushBytes) flush();
}

void RowWriter::flush() {
  if (!text_.empty()) sink_(text_);
  text_.clear();
}

void RowWriter::finish() {
  if (is_json_) text_ += has_rows_ ? "\n]\n" : "]\n";
  flush();
}

}  // namespace primeherd
