#include "coordinator/cli/terminal/answer.hpp"

#include <fmt/format.h>

#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "coordinator/runner/run.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {

void print_answer(const Context& context, const Outcome& outcome) {
  if (!context.json) return console::print(outcome.answer() + '\n');
  const JobReport& report = outcome.report;
  view::Answer answer = outcome.values;
  answer.set_question(report.question);
  answer.set_answer(outcome.answer());
  if (outcome.job) answer.set_job(static_cast<std::uint32_t>(*outcome.job));
  if (report.checkpoint) *answer.mutable_checkpoint() = view_of(*report.checkpoint);
  answer.set_rests_on_claim(report.rests_on_claim);
  *answer.mutable_checked() = view_of(report.checks);
  answer.set_summary(report.summary);
  std::string json = to_json(answer);
  for (const auto& [name, number] : outcome.other_values)
    json.insert(json.size() - 1, fmt::format(R"(,"{}":"{}")", name, number));
  console::print(json + '\n');
}

void print_outcome(const Context& context, const Outcome& outcome) {
  if (outcome.report.has_lines) return explain(context, outcome);
  if (!outcome.report.answer) throw std::runtime_error(outcome.report.why_no_answer);
  explain(context, outcome);
  // On standard error, since scripts take all of standard output for the answer.
  for (const std::string& line : context.json ? std::vector<std::string>() : outcome.breakdown)
    console::warn(line);
  print_answer(context, outcome);
}

Listing::HowFar how_far_got(const Lines& lines) {
  if (!lines.are_rows) {
    return [](std::string_view last_line) -> std::string {
      if (last_line.empty()) return "Stopped before the first line.";
      return last_line == "]" ? "The answer is whole."
                              : "Stopped after the line `" + std::string(last_line) + "`.";
    };
  }
  return [](std::string_view last_line) -> std::string {
    if (last_line == "]") return "The table is whole.";
    const bool is_header = last_line.starts_with('x');
    const std::string x = is_header ? "" : first_number_in(last_line);
    return x.empty() ? "Stopped before the first row." : "Stopped after the row for x = " + x + ".";
  };
}

}  // namespace primeherd
