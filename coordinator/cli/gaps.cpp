#include <fmt/format.h>

#include "coordinator/cli/surveys.hpp"
#include "coordinator/jobs/gaps/gap_job.hpp"

namespace primeherd {
namespace {

constexpr Seconds kPerGapPrinted{200e-9};

/// A table and a list of records are too short to matter.
OutputSize size_of(const GapQuestion& question) {
  if (!question.least_size || question.only_records) return {};
  constexpr double kBytesBesideStart = 12;
  const double lines = expected_gaps(question.range, *question.least_size);
  const auto digits = static_cast<double>(to_string(question.range.end - 1).size());
  return {lines, lines * (digits + kBytesBesideStart), kPerGapPrinted};
}

Survey read_survey(const Context& context) {
  const Arguments& arguments = context.arguments;
  GapQuestion question;
  question.range = read_interval(context);
  if (const auto least = arguments.number("--min", 0, 1'000'000))
    question.least_size = static_cast<std::uint32_t>(*least);
  question.by_largest = arguments.choice("--by", {"smallest", "largest"}) == 1;
  question.only_records = arguments.has("--records");
  question.format = read_format(context, question.is_table());
  question.validate();
  return {
      {.kind = GapJob::kName, .details = GapJob::details_for(question)}, question.format, size_of(question)};
}

}  // namespace

Command gaps_command(const std::string& start, SurveyRunner run) {
  return {"gaps", "The prime gaps that start, or end, in [A, B]: a table by size, or the large ones",
          fmt::format("{0} gaps 1e9\n{0} gaps 1e15 --dist 1e9 --min 500\n{0} gaps 1e9 --records", start),
          range_parameters_and({{"--by", "smallest|largest",
                                 "The gap's prime that must lie in [A, B]; the default is smallest"},
                                {"--min", "G", "Print `gap merit start` for each gap of at least G"},
                                {"--records", "", "The same for each gap that is larger than all before it"},
                                {"--format", "tsv|csv|json", "For the table; the default is tsv"}}),
          with_context([run](Context& context) { run(context, read_survey(context)); })};
}

}  // namespace primeherd
