#include <fmt/format.h>

#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/row_writer.hpp"

namespace primeherd {
namespace {

std::string merit_of(Gap gap) { return fmt::format("{:.4f}", gap.merit()); }

/// A row for each size. No count is final before the last task.
class GapHistogram final : public LinePrinter {
 public:
  GapHistogram(const GapQuestion& question, TextSink sink)
      : survey_(empty_survey(question.starts().begin)),
        writer_(RowWriter::Layout::table, {"gap", "count", "first", "merit"}, question.format,
                std::move(sink)) {}

  void add(Interval /*interval*/, const Output& output) override { survey_.append(gaps_of(output).survey); }

  void finish() override {
    for (const GapRow& row : survey_.rows) {
      writer_.small(std::to_string(row.first.size)).large(row.count).large(row.first.start);
      writer_.small(merit_of(row.first)).end_row();
    }
    writer_.finish();
  }

 private:
  GapSurvey survey_;
  RowWriter writer_;
};

/// A line for each large gap, or for each record.
class GapList final : public LinePrinter {
 public:
  GapList(const GapQuestion& question, TextSink sink)
      : only_records_(question.only_records),
        least_size_(question.least_size.value_or(0)),
        writer_(RowWriter::Layout::lines, {"gap", "merit", "start"}, question.format, std::move(sink)) {}

  void add(Interval /*interval*/, const Output& output) override {
    if (only_records_) {
      // A record of the whole range is one of its own task too.
      for (const Gap& gap : gaps_of(output).survey.records()) {
        if (gap.size < least_size_) continue;
        write(gap);
        least_size_ = gap.size + 1;
      }
    } else {
      gaps_of(output).for_each_listed([this](Gap gap) { write(gap); });
    }
    writer_.flush();
  }

  void finish() override { writer_.finish(); }

 private:
  void write(Gap gap) {
    writer_.small(std::to_string(gap.size)).small(merit_of(gap)).large(gap.start).end_row();
  }

  bool only_records_;
  /// Of the next record.
  std::uint32_t least_size_;
  RowWriter writer_;
};

}  // namespace

std::optional<Lines> GapJob::lines(const CheckpointRecords* /*records*/, const Job& /*job*/,
                                   std::optional<TableFormat> format) const {
  return Lines{[question = with_format(asked_, format)](TextSink sink) -> std::unique_ptr<LinePrinter> {
    if (question.is_table()) return std::make_unique<GapHistogram>(question, std::move(sink));
    return std::make_unique<GapList>(question, std::move(sink));
  }};
}

}  // namespace primeherd
