#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/records.hpp"

namespace primeherd::importing {
namespace {

constexpr std::string_view kSpace = " \t\n";
/// Iterative, so that no nesting can exhaust the stack. Python writes NaN for a value that is missing.
constexpr unsigned kFlags = rapidjson::kParseInsituFlag | rapidjson::kParseIterativeFlag |
                            rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseNanAndInfFlag |
                            rapidjson::kParseStopWhenDoneFlag | rapidjson::kParseTrailingCommasFlag;

/// Turns RapidJSON's events, whose names its methods bear, into records.
class JsonRecords : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonRecords> {
 public:
  JsonRecords(std::string_view text, char* copy, const RecordSink& sink)
      : text_(text), stream_(copy), sink_(sink) {}

  void read() {
    const bool is_array = text_[text_.find_first_not_of(kSpace)] == '[';
    depth_ = is_array ? -1 : 0;
    for (bool first = true; text_.find_first_not_of(kSpace, stream_.Tell()) != std::string::npos;
         first = false) {
      if (is_array && !first)
        refuse(line_at(stream_.Tell()), "text follows the JSON array; import one table at a time");
      const rapidjson::ParseResult result = rapidjson::Reader().Parse<kFlags>(stream_, *this);
      if (!result.IsError()) continue;
      const std::size_t line = line_at(result.Offset());
      if (result.Offset() >= text_.size()) refuse(line, "the JSON is cut short; write or fetch it again");
      refuse(line, "the JSON is damaged or cut short at " + quote(text_.substr(result.Offset())) + ": " +
                       rapidjson::GetParseError_En(result.Code()));
    }
  }

  bool Null() { return add_value(""); }
  bool Bool(bool value) { return add_value(value ? "true" : "false"); }
  /// Numbers come here too.
  bool String(const char* text, rapidjson::SizeType size, bool) { return add_value({text, size}); }
  bool Key(const char* text, rapidjson::SizeType size, bool) {
    if (depth_ == 1) key_ = {text, size};
    return true;
  }
  bool StartObject() { return open("{"); }
  bool StartArray() { return open("["); }
  bool EndObject(rapidjson::SizeType) { return close(); }
  bool EndArray(rapidjson::SizeType) { return close(); }

 private:
  /// A nested value can only be in a column that is not read, so its bracket stands for it.
  bool open(std::string_view bracket) {
    if (depth_ == 1) add_value(bracket);
    if (depth_++ != 0) return true;
    record_.line = line_at(stream_.Tell());
    record_.cells.assign(keys_.size(), {});
    if (rows_++ == 0) row_bracket_ = bracket;
    if (bracket != row_bracket_) refuse(record_.line, "the JSON mixes objects and arrays as rows");
    return true;
  }

  bool close() {
    if (--depth_ != 0) return true;
    if (rows_ == 1 && row_bracket_ == "{") sink_({record_.line, keys_});
    sink_(record_);
    return true;
  }

  /// A cell with a null view is one that is not yet set.
  bool add_value(std::string_view value) {
    if (depth_ == 0) refuse(line_at(stream_.Tell()), quote(value) + " stands where the JSON needs a row");
    if (depth_ != 1) return true;
    std::size_t column = record_.cells.size();
    if (row_bracket_ == "{") {
      column = std::find(keys_.begin(), keys_.end(), key_) - keys_.begin();
      if (column == keys_.size() && rows_ > 1) {
        if (pi_argument(key_))
          refuse(record_.line, "the first object lacks the key " + quote(key_) + "; add it there");
        return true;
      }
      if (column == keys_.size()) keys_.push_back(key_);
    }
    if (column == kMaxColumns) refuse(record_.line, "a row may have at most " + counted(kMaxColumns, "cell"));
    if (column == record_.cells.size()) record_.cells.emplace_back();
    if (record_.cells[column].data() != nullptr)
      refuse(record_.line, "the key " + quote(key_) + " occurs twice");
    record_.cells[column] = trim(value);
    return true;
  }

  /// Offsets must not decrease from call to call.
  std::size_t line_at(std::size_t offset) {
    for (; counted_ < std::min(offset, text_.size()); ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  std::string_view text_;
  /// Over a copy of the text, in which RapidJSON undoes the escapes of strings.
  rapidjson::InsituStringStream stream_;
  const RecordSink& sink_;
  std::size_t line_ = 1;
  std::size_t counted_ = 0;
  /// 0 between rows, 1 among the cells of a row, more within a cell.
  int depth_ = 0;
  std::size_t rows_ = 0;
  std::string_view row_bracket_;
  std::string_view key_;
  std::vector<std::string_view> keys_;
  Record record_;
};

}  // namespace

bool is_json(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos || !is_one_of(text[first], "[{")) return false;
  const std::size_t second = text.find_first_not_of(kSpace, first + 1);
  return second == std::string_view::npos || is_one_of(text[second], text[first] == '[' ? "{[]" : "\"");
}

void read_json(std::string_view text, std::string& storage, const RecordSink& sink) {
  JsonRecords(text, storage.assign(text).data(), sink).read();
}

}  // namespace primeherd::importing
