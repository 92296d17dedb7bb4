#include "coordinator/jobs/gaps/questions/gaps.hpp"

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

void plan_gaps(Context& context, Computer /*computer*/, const PlanSink& take) {
  const Arguments& arguments = context.arguments;
  GapQuestion question;
  question.range = read_interval(context);
  if (const auto least = arguments.number("--min", 0, 1'000'000))
    question.least_size = static_cast<std::uint32_t>(*least);
  question.by_largest = arguments.choice("--by", {"smallest", "largest"}) == 1;
  question.only_records = arguments.has("--records");
  question.format = read_format(context, question.is_table());
  question.validate();
  Plan plan = plan_for(context, {.kind = GapJob::kName, .details = GapJob::details_for(question)});
  plan.format = question.format;
  plan.size = size_of(question);
  take(plan);
}

}  // namespace

Question gaps_question() {
  const std::vector<std::string> examples{"gaps 1e9", "gaps 1e15 --dist 1e9 --min 500", "gaps 1e9 --records"};
  return {
      .name = "gaps",
      .summary = "The prime gaps that start, or end, in [A, B]: a table by size, or the large ones",
      .examples = examples,
      .submit_examples = examples,
      .parameters = range_parameters(
          {{"--by", "smallest|largest", "The gap's prime that must lie in [A, B]; the default is smallest"},
           {"--min", "G", "Print `gap merit start` for each gap of at least G"},
           {"--records", "", "The same for each gap that is larger than all before it"},
           {"--format", "tsv|csv|json", "For the table; the default is tsv"}}),
      .plan = plan_gaps};
}

}  // namespace primeherd
