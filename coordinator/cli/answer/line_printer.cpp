#include "coordinator/cli/answer/line_printer.hpp"

#include "coordinator/cli/answer/gap_printer.hpp"
#include "coordinator/cli/answer/tuplet_printer.hpp"
#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd {
namespace {

template <typename Question>
Question in_format(Question question, std::optional<TableFormat> format) {
  question.format = format.value_or(question.format);
  question.validate();
  return question;
}

}  // namespace

std::unique_ptr<LinePrinter> LinePrinter::of(const Order& order, std::optional<TableFormat> format,
                                             TextSink sink) {
  if (order.kind == TupletJob::kName)
    return tuplet_printer(in_format(TupletQuestion(order.details), format), std::move(sink));
  if (order.kind == GapJob::kName)
    return gap_printer(in_format(GapJob(order.details, nullptr).asked(), format), std::move(sink));
  return nullptr;
}

std::string how_far_lines_got(std::string_view last_line) {
  if (last_line.empty()) return "Stopped before the first line.";
  if (last_line == "]") return "The answer is whole.";
  return "Stopped after the line `" + std::string(last_line) + "`.";
}

}  // namespace primeherd
