#include "coordinator/checkpoints/import/table_reader.hpp"

#include <fmt/format.h>

#include <set>
#include <system_error>

#include "common/numbers/characters.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/gzip.hpp"
#include "coordinator/checkpoints/import/row_values.hpp"

namespace primeherd {
namespace importing {
namespace {

/// The heading and the columns are found from this many lines; every later row is still checked.
constexpr std::size_t kSampleLines = 1000;
/// Keeps the rows within 1 GiB, however short their lines.
constexpr std::size_t kMaxRows = 20'000'000;

/// Makes a table of records. It holds the first ones back as a sample, until they show the layout.
class TableBuilder {
 public:
  TableBuilder(Alignment alignment, const ImportOptions& options)
      : alignment_(alignment), options_(options) {}

  void take(const Record& record) {
    if (has_layout_) return add(record);
    // Comments have an allowance of their own, so that a long preface does not crowd out the rows.
    if (record.is_comment && comments_ == kSampleLines) {
      if (sample_.back().is_comment) sample_.back() = record;  // the last of a run may be the header
      return;
    }
    if (record.is_comment) ++comments_;
    sample_.push_back(record);
    if (sample_.size() - comments_ == kSampleLines) read_sample();
  }

  ImportedTable finish() {
    // What `checkpoint export` writes when there are no checkpoints.
    const bool is_header_alone = sample_.size() == 1 && pi_argument(sample_[0].cell(1));
    if (alignment_ == Alignment::kKey ? sample_.empty() : is_header_alone) return {};
    if (!has_layout_) read_sample();
    if (table_.rows.empty() && table_.beyond_range == 0) {
      refuse(first_row().line, "no row with two numbers, x and pi(x), was found");
    }
    sort_and_merge(table_.rows);
    check_digits_are_exact(table_.rows, is_own_table_header(heading_.text));
    return std::move(table_);
  }

 private:
  [[nodiscard]] const Record& first_row() const { return sample_[heading_.first_row]; }

  void read_sample() {
    heading_ = find_heading(sample_, alignment_);
    if (heading_.first_row == sample_.size()) {
      refuse(sample_.empty() ? 1 : sample_.back().line,
             "no row with two numbers, x and pi(x), was found up to here");
    }
    columns_ = find_columns(sample_, heading_, alignment_, options_);
    has_layout_ = true;
    for (std::size_t i = 0; i < heading_.first_row; ++i)
      heading_lines_.insert(canonical_name(sample_[i].text));
    for (std::size_t i = heading_.first_row; i < sample_.size(); ++i) add(sample_[i]);
  }

  void add(const Record& record) {
    if (alignment_ != Alignment::kKey && !is_row(record)) return;
    if (table_.rows.size() + table_.beyond_range == kMaxRows) {
      refuse(record.line, fmt::format("a table may have at most {} rows; import it in parts", kMaxRows));
    }
    if (const std::optional<TableRow> row = read_row_values(record, columns_, options_.limit)) {
      table_.rows.push_back(*row);
    } else {
      ++table_.beyond_range;
    }
  }

  /// Tells the rows from the comments, repeated headers and closing notes among them. Whatever could be a
  /// damaged row counts as a row, so that it is refused and not dropped.
  bool is_row(const Record& record) {
    if (record.is_comment || !starts_with_digit(record.cell(columns_.x))) {
      if (heading_lines_.contains(canonical_name(record.text))) return false;
      if (is_note(record)) {
        if (note_line_ == 0) note_line_ = record.line;
        return false;
      }
      if (record.is_comment) return false;
    }
    if (note_line_ != 0) {
      refuse(note_line_,
             "this text between the rows may start another table; remove it, or import each on its own");
    }
    check_width(record);
    return true;
  }

  [[nodiscard]] bool is_note(const Record& record) const {
    const std::string label = canonical_name(record.cell(0));
    if (record.is_comment) {  // only a commented header for other columns
      return canonical_name(record.cell(columns_.x)) == "x" && names_other_quantity(record.cell(columns_.pi));
    }
    if (label == "total" || label == "sum" ||
        (label.ends_with(':') && std::none_of(label.begin(), label.end(), is_digit)))
      return true;
    if (alignment_ == Alignment::kBlanks && record.cells.size() > first_row().cells.size())
      return count_numbers(record) < 2;
    return count_numbers(record) == 0 && !starts_with_digit(record.cell(columns_.pi));
  }

  void check_width(const Record& record) const {
    if (record.cells.size() > kMaxColumns) {
      refuse(record.line, fmt::format("a row may have at most {} cells", kMaxColumns));
    }
    // Between blanks a missing cell moves the next one, perhaps li(x), into its place.
    const bool reaches_columns = record.cells.size() > std::max(columns_.x, columns_.pi);
    if (alignment_ == Alignment::kBlanks && reaches_columns &&
        record.cells.size() < first_row().cells.size() &&
        count_numbers(record) < count_numbers(first_row())) {
      refuse(record.line,
             fmt::format("this row has {} cells and the first has {}, so it is ambiguous which is "
                         "missing; fill it in, or use tabs between cells",
                         record.cells.size(), first_row().cells.size()));
    }
  }

  Alignment alignment_;
  const ImportOptions& options_;
  std::vector<Record> sample_;
  std::size_t comments_ = 0;
  /// Whether the sample has been read, and has set the next three.
  bool has_layout_ = false;
  Heading heading_;
  Columns columns_;
  std::set<std::string> heading_lines_;
  /// The line of the first note, after which no row may follow; 0 for none.
  std::size_t note_line_ = 0;
  ImportedTable table_;
};

void refuse_other_formats(std::string_view bytes) {
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
      {"%PDF-", "a PDF document; copy the table into a text file"},
      {"\xfd\x37zXZ", "compressed with xz; unpack it first"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
      {"BZh", "compressed with bzip2; unpack it first"},
      {"\x1f\x8b", "compressed twice; unpack it first"}};
  for (const auto& [signature, advice] : kSignatures) {
    if (bytes.starts_with(signature)) throw InputError("the input is " + std::string(advice));
  }
}

/// For a text that was refused: markup is then the cause, whatever a row or a column seemed to lack.
void refuse_html(std::string_view text) {
  const std::string head = lower_case(text.substr(0, std::size_t{1} << 20));
  const std::size_t tag = std::min({head.find("<html"), head.find("<table"), head.find("<td")});
  if (tag == std::string::npos) return;
  refuse(1 + std::count(head.data(), head.data() + tag, '\n'),
         "HTML is not read; open the page in a browser, and copy the table into a text file");
}

/// Blanks the lines that fence a block of code in Markdown, such as ```json.
void erase_fences(std::string& text) {
  for (std::size_t at = text.find("```"); at != std::string::npos; at = text.find("```", at)) {
    const bool starts_line = at == 0 || text[at - 1] == '\n';
    const auto end =
        std::find_if_not(text.begin() + at, text.end(), [](char c) { return c == '`' || is_letter(c); });
    if (starts_line && (end == text.end() || *end == '\n')) std::fill(text.begin() + at, end, ' ');
    at = end - text.begin();
  }
}

ImportedTable read_text(std::string_view text, const ImportOptions& options) try {
  if (is_json(text)) {
    TableBuilder builder(Alignment::kKey, options);
    std::string storage;
    read_json(text, storage, [&](const Record& record) { builder.take(record); });
    return builder.finish();
  }
  TextRecords records(text, detect_delimiter(text));
  TableBuilder builder(records.alignment(), options);
  for (Record record; records.next(record);) builder.take(record);
  return builder.finish();
} catch (const InputError&) {
  refuse_html(text);
  throw;
}

}  // namespace
}  // namespace importing

ImportedTable read_table(std::string bytes, const ImportOptions& options) {
  if (options.base && *options.base < 2) throw InputError("--base must be 2 or more");
  if (importing::is_gzip(bytes)) bytes = importing::gunzip(bytes, kMaxImportBytes);
  importing::refuse_other_formats(bytes);
  std::string text = without_typography(decode_text(std::move(bytes)));
  importing::erase_fences(text);
  return importing::read_text(text, options);
}

std::string read_import_file(const std::string& path) try {
  if (auto bytes = read_file_or_input(path, kMaxImportBytes)) return std::move(*bytes);
  throw std::system_error(ENOENT, std::generic_category(), "cannot read " + path);
} catch (const InputError& too_large) {
  throw InputError(std::string(too_large.what()) + "; import it in parts");
} catch (const std::system_error& unreadable) {
  throw InputError(unreadable.what());
}

}  // namespace primeherd
