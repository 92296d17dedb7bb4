#include "coordinator/checkpoints/import/json_records.hpp"

#include <optional>

#include "coordinator/checkpoints/import/ascii.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/refusal.hpp"

namespace primeherd::importing {
namespace {

constexpr std::string_view kSpace = " \t\r\n";

class JsonRecords final : public RecordSource {
 public:
  explicit JsonRecords(std::string_view text) : rest_(text) { in_array_ = accept('['); }

  [[nodiscard]] Alignment alignment() const override { return Alignment::kKey; }

  bool next(Record& record) override {
    if (first_object_) {
      record = std::move(*first_object_);
      first_object_.reset();
      return true;
    }
    if (!advance_to_element()) return false;
    record.line = line_;
    record.cells.clear();
    if (elements_++ == 0) of_arrays_ = rest_.starts_with('[');
    of_arrays_ ? read_array(record) : read_object(record);
    if (elements_ == 1 && !of_arrays_) {
      first_object_ = record;
      record.cells = keys_;
    }
    return true;
  }

 private:
  bool advance_to_element() {
    if (in_array_ && accept(']')) {
      in_array_ = false;
      skip_space();
      if (!rest_.empty()) refuse(line_, "text follows the JSON array; import one table at a time");
    }
    if (in_array_ && elements_ > 0) expect(',');
    skip_space();
    return in_array_ || !rest_.empty();
  }

  void read_array(Record& record) {
    expect('[');
    if (accept(']')) return;
    do {
      check_width(record.cells.size());
      record.cells.push_back(take_value());
    } while (accept(','));
    expect(']');
  }

  void read_object(Record& record) {
    expect('{');
    record.cells.resize(keys_.size());
    if (accept('}')) return;
    std::size_t position = 0;
    do {
      check_width(position);
      const std::string_view key = take_string();
      expect(':');
      const std::string_view value = take_value();
      const std::optional<std::size_t> column = column_of(key, position++);
      if (!column) continue;
      if (*column == record.cells.size()) record.cells.emplace_back();
      if (record.cells[*column].data() != nullptr) refuse(line_, "the key " + quote(key) + " occurs twice");
      record.cells[*column] = value;
    } while (accept(','));
    expect('}');
  }

  /// Nothing for a key that the first object lacks.
  std::optional<std::size_t> column_of(std::string_view key, std::size_t position) {
    if (position < keys_.size() && keys_[position] == key) return position;
    const auto known = std::find(keys_.begin(), keys_.end(), key);
    if (known != keys_.end()) return known - keys_.begin();
    if (elements_ == 1) {
      keys_.push_back(key);
      return keys_.size() - 1;
    }
    if (pi_argument(key)) refuse(line_, "the first object lacks the key " + quote(key) + "; add it there");
    return std::nullopt;
  }

  /// Never a null view, which marks a cell that is not yet set.
  std::string_view take_value() {
    skip_space();
    if (rest_.starts_with('"')) return trim(take_string());
    if (rest_.starts_with('[') || rest_.starts_with('{')) return take_nested();
    std::size_t length = 0;
    while (length < rest_.size() && (is_alphanumeric(rest_[length]) || is_one_of(rest_[length], "+-."))) {
      ++length;
    }
    if (length == 0) refuse_syntax("a value");
    const std::string_view value = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return value == "null" ? value.substr(0, 0) : value;
  }

  /// Escapes stay as they are: no number needs one.
  std::string_view take_string() {
    expect('"');
    std::size_t length = 0;
    while (length < rest_.size() && rest_[length] != '"') length += rest_[length] == '\\' ? 2 : 1;
    const std::string_view contents = rest_.substr(0, length);
    rest_.remove_prefix(contents.size());
    expect('"');
    return contents;
  }

  /// Passes over a nested value, which can only be in a column that is not read.
  std::string_view take_nested() {
    const std::string_view opening = rest_.substr(0, 1);
    std::size_t depth = 0;
    do {
      if (accept('[') || accept('{')) {
        ++depth;
      } else if (accept(']') || accept('}')) {
        --depth;
      } else if (!accept(',') && !accept(':')) {
        take_value();
      }
    } while (depth > 0);
    return opening;
  }

  void check_width(std::size_t cells) const {
    if (cells >= kMaxColumns)
      refuse(line_, "a row may have at most " + std::to_string(kMaxColumns) + " cells");
  }

  void skip_space() {
    for (; !rest_.empty() && (is_blank(rest_.front()) || is_line_end(rest_.front()));
         rest_.remove_prefix(1)) {
      if (is_line_end(rest_.front()) && !rest_.starts_with("\r\n")) ++line_;
    }
  }

  bool accept(char symbol) {
    skip_space();
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void expect(char symbol) {
    if (!accept(symbol)) refuse_syntax(quote({&symbol, 1}));
  }

  [[noreturn]] void refuse_syntax(const std::string& expected) const {
    if (rest_.empty()) refuse(line_, "the JSON is cut short; write or fetch it again");
    refuse(line_, "this is not a JSON array of rows: expected " + expected + " before " + quote(rest_));
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  std::size_t elements_ = 0;
  bool in_array_ = false;
  bool of_arrays_ = false;
  std::vector<std::string_view> keys_;
  /// Held back while its keys go out as the header.
  std::optional<Record> first_object_;
};

}  // namespace

bool is_json(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos || !is_one_of(text[first], "[{")) return false;
  const std::size_t second = text.find_first_not_of(kSpace, first + 1);
  return second == std::string_view::npos || is_one_of(text[second], text[first] == '[' ? "{[]" : "\"");
}

std::unique_ptr<RecordSource> open_json_records(std::string_view text) {
  return std::make_unique<JsonRecords>(text);
}

}  // namespace primeherd::importing
