#pragma once

#include "coordinator/checkpoints/import/record.hpp"

namespace primeherd::importing {

/// Delimiters besides the literal ones: any run of blanks, and a run that is more than one space.
inline constexpr char kAnyBlanks = ' ';
inline constexpr char kWideBlanks = '\0';

/// Splits ASCII text into lines and cells, with quoting as in CSV. Lines without a letter or a digit
/// (blank rows, rules, ellipses) yield nothing.
class TextRecords final : public RecordSource {
 public:
  TextRecords(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  bool next(Record& record) override;
  [[nodiscard]] Alignment alignment() const override {
    return delimiter_ == kAnyBlanks || delimiter_ == kWideBlanks ? Alignment::kBlanks : Alignment::kDelimiter;
  }

 private:
  void split_line(Record& record);
  bool take_quoted_cell(Record& record);
  [[nodiscard]] bool cell_ends_at(std::size_t offset) const;
  [[nodiscard]] bool is_padding(char c) const;
  void skip_line();

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

}  // namespace primeherd::importing
