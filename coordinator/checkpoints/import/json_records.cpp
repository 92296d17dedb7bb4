#include <rapidjson/reader.h>

#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/records.hpp"

namespace primeherd::importing {
namespace {

constexpr std::string_view kSpace = " \t\n";
constexpr unsigned kFlags =
    rapidjson::kParseInsituFlag | rapidjson::kParseStopWhenDoneFlag | rapidjson::kParseTrailingCommasFlag;
/// RapidJSON recurses for each level. Its iterative parser adds to a null pointer in version 1.1.
constexpr int kMaxDepth = 1000;

/// Mends what people and Python write for JSON. Every bare value but `null` gets quotes, be it `None`, `1d09`
/// or a number, whose digits so stay exact. Comments go, and so do escapes, which no number needs.
std::string as_strict_json(std::string_view text) {
  const auto is_bare = [](char c) { return is_alphanumeric(c) || is_one_of(c, "+-."); };
  std::string json;
  for (bool in_string = false; !text.empty();) {
    std::size_t taken = 1;
    if (!in_string && is_bare(text[0])) {
      taken = std::find_if_not(text.begin(), text.end(), is_bare) - text.begin();
      const char* mark = text.substr(0, taken) == "null" ? "" : "\"";
      json.append(mark).append(text, 0, taken).append(mark);
    } else if (!in_string && text.starts_with("//")) {
      taken = std::min(text.find('\n'), text.size());
    } else if (in_string && text[0] == '\\') {
      if (text.starts_with("\\\"") || text.starts_with("\\\\")) taken = 2;
    } else {
      if (text[0] == '"') in_string = !in_string;
      json += is_blank(text[0]) || (in_string && text[0] == '\n') ? ' ' : text[0];
    }
    text.remove_prefix(taken);
  }
  return json;
}

/// Turns RapidJSON's events, whose names its methods bear, into records.
class JsonRecords : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonRecords> {
 public:
  JsonRecords(std::string& text, const RecordSink& sink) : text_(text), stream_(text.data()), sink_(sink) {}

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
      refuse(line, "this is not a JSON array of rows, from " + quote(text_.substr(result.Offset())) + " on");
    }
  }

  bool Null() { return add_value(""); }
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
    if (depth_ == kMaxDepth) refuse(record_.line, "the JSON is nested too deeply");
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
  /// Parses the text in place, so that cells can view it.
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
  std::size_t first = text.find_first_not_of(kSpace);
  while (first != std::string_view::npos && text.substr(first).starts_with("//")) {
    first = text.find_first_not_of(kSpace, text.find('\n', first));
  }
  if (first == std::string_view::npos || !is_one_of(text[first], "[{")) return false;
  const std::size_t second = text.find_first_not_of(kSpace, first + 1);
  return second == std::string_view::npos || is_one_of(text[second], text[first] == '[' ? "{[]" : "\"");
}

void read_json(std::string_view text, std::string& storage, const RecordSink& sink) {
  storage = as_strict_json(text);
  JsonRecords(storage, sink).read();
}

}  // namespace primeherd::importing
