#include "coordinator/checkpoints/import/table_reader.hpp"

#include <fmt/format.h>

#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/delimiter.hpp"
#include "coordinator/checkpoints/import/encoding.hpp"
#include "coordinator/checkpoints/import/gzip.hpp"
#include "coordinator/checkpoints/import/json_records.hpp"
#include "coordinator/checkpoints/import/refusal.hpp"
#include "coordinator/checkpoints/import/rounding.hpp"
#include "coordinator/checkpoints/import/row_filter.hpp"
#include "coordinator/checkpoints/import/row_order.hpp"
#include "coordinator/checkpoints/import/row_values.hpp"
#include "coordinator/checkpoints/import/text_records.hpp"

namespace primeherd {
namespace importing {
namespace {

/// The heading and the columns are found from this many lines; every later row is still checked.
constexpr std::size_t kSampleLines = 1000;
/// Keeps the rows within 1 GiB, however short their lines.
constexpr std::size_t kMaxRows = 20'000'000;

std::unique_ptr<RecordSource> open_records(std::string_view text) {
  if (is_json(text)) return open_json_records(text);
  return std::make_unique<TextRecords>(text, detect_delimiter(text));
}

/// Comments have an allowance of their own, so that a long preface does not crowd out the rows.
std::vector<Record> take_sample(RecordSource& source) {
  std::vector<Record> sample;
  std::size_t comments = 0;
  for (Record record; sample.size() - comments < kSampleLines && source.next(record);) {
    if (record.is_comment && comments == kSampleLines) {
      if (sample.back().is_comment) sample.back() = record;  // the last of a run may be the header
      continue;
    }
    if (record.is_comment) ++comments;
    sample.push_back(record);
  }
  return sample;
}

/// What `checkpoint export` writes when there are no checkpoints.
bool is_empty_table(std::span<const Record> sample, Alignment alignment) {
  if (alignment == Alignment::kKey) return sample.empty();
  return sample.size() == 1 && sample[0].cells.size() >= 2 && pi_argument(sample[0].cells[1]);
}

ImportedTable read_records(RecordSource& source, const ImportOptions& options) {
  const Alignment alignment = source.alignment();
  const std::vector<Record> sample = take_sample(source);
  if (is_empty_table(sample, alignment)) return {};
  const Heading heading = find_heading(sample, alignment);
  if (heading.first_row == sample.size()) {
    refuse(sample.empty() ? 1 : sample.back().line,
           "no row with two numbers, x and pi(x), was found up to here");
  }
  const Columns columns = find_columns(sample, heading, alignment, options);

  ImportedTable table;
  RowFilter filter(sample, heading, columns, alignment);
  const auto add = [&](const Record& record) {
    if (!filter.is_row(record)) return;
    if (table.rows.size() + table.beyond_range == kMaxRows) {
      refuse(record.line, fmt::format("a table may have at most {} rows; import it in parts", kMaxRows));
    }
    if (const std::optional<TableRow> row = read_row_values(record, columns)) {
      table.rows.push_back(*row);
    } else {
      ++table.beyond_range;
    }
  };
  for (const Record& record : std::span(sample).subspan(heading.first_row)) add(record);
  for (Record record; source.next(record);) add(record);
  if (table.rows.empty() && table.beyond_range == 0) {
    refuse(sample[heading.first_row].line, "no row with two numbers, x and pi(x), was found");
  }

  sort_and_merge(table.rows);
  check_digits_are_exact(table.rows, is_own_table_header(heading.text));
  return table;
}

}  // namespace
}  // namespace importing

ImportedTable read_table(std::string_view bytes, const ImportOptions& options) {
  if (options.base && *options.base < 2) throw InputError("--base must be 2 or more");
  if (bytes.size() > kMaxImportBytes) {
    throw InputError(fmt::format("the input is larger than the limit of {} MiB; import it in parts",
                                 kMaxImportBytes >> 20));
  }
  std::string unpacked;
  if (importing::is_gzip(bytes)) {
    unpacked = importing::gunzip(bytes, kMaxImportBytes);
    bytes = unpacked;
  }
  std::string decoded;
  return importing::read_records(*importing::open_records(importing::decode_to_ascii(bytes, decoded)),
                                 options);
}

}  // namespace primeherd
