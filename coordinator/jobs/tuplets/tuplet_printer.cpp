#include "coordinator/jobs/tuplets/tuplet_printer.hpp"

#include <numeric>

#include "coordinator/jobs/row_writer.hpp"

namespace primeherd {
namespace {

class TupletList final : public LinePrinter {
 public:
  TupletList(const TupletQuestion& question, TextSink sink)
      : patterns_(question.query.patterns),
        writer_(RowWriter::Layout::lines, {}, question.format, std::move(sink)) {}

  void add(Interval /*interval*/, const Output& output) override {
    tuplets_of(output).for_each_listed([this](Tuplet tuplet) {
      for (const std::uint32_t offset : patterns_[tuplet.pattern].offsets())
        writer_.large(tuplet.smallest + offset);
      writer_.end_row();
    });
    writer_.flush();
  }

  void finish() override { writer_.finish(); }

 private:
  std::vector<TupletPattern> patterns_;
  RowWriter writer_;
};

std::vector<std::string> column_names(const std::vector<TupletPattern>& patterns) {
  std::vector<std::string> names{"x", "count"};
  if (patterns.size() == 1) return names;
  for (const TupletPattern& pattern : patterns) names.push_back(to_string(pattern));
  return names;
}

/// A row has the tuplets from the beginning of the range up to its x.
class TupletTable final : public LinePrinter {
 public:
  TupletTable(const TupletQuestion& question, const TableRows& rows, TextSink sink)
      : rows_(rows),
        last_(question.range.end - 1),
        is_bfile_(question.format == TableFormat::bfile),
        sums_(question.query.patterns.size()),
        writer_(is_bfile_ ? RowWriter::Layout::lines : RowWriter::Layout::table,
                column_names(question.query.patterns), question.format, std::move(sink)) {}

  void add(Interval interval, const Output& output) override {
    const std::vector<TupletCounts>& counts = tuplets_of(output).counts;
    const u128 first_row = rows_.row_of(interval.begin);
    for (std::size_t cell = 0; cell < counts.front().cells.size(); ++cell) {
      for (std::size_t pattern = 0; pattern < sums_.size(); ++pattern)
        sums_[pattern] += counts[pattern].cells[cell];
      const u128 x = std::min(rows_.x_of(first_row + cell), last_);
      if (x < interval.end) write_row(first_row + cell, x);
    }
    writer_.flush();
  }

  void finish() override { writer_.finish(); }

 private:
  void write_row(u128 row, u128 x) {
    const u128 total = std::accumulate(sums_.begin(), sums_.end(), u128{0});
    if (is_bfile_) {
      if (x == rows_.x_of(row)) writer_.large(rows_.exponent_of(row)).large(total).end_row();
      return;
    }
    writer_.large(x).large(total);
    if (sums_.size() > 1) {
      for (const u128 sum : sums_) writer_.large(sum);
    }
    writer_.end_row();
  }

  TableRows rows_;
  u128 last_;
  bool is_bfile_;
  /// For each pattern, over all cells so far.
  std::vector<u128> sums_;
  RowWriter writer_;
};

}  // namespace

std::unique_ptr<LinePrinter> tuplet_printer(const TupletQuestion& question, TextSink sink) {
  if (const auto& rows = question.query.rows)
    return std::make_unique<TupletTable>(question, *rows, std::move(sink));
  return std::make_unique<TupletList>(question, std::move(sink));
}

}  // namespace primeherd
