#include <fmt/core.h>

#include "common/numbers/parser.hpp"
#include "coordinator/cli/surveys.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd {
namespace {

constexpr Seconds kPerNumberPrinted{30e-9};

std::optional<TableRows> read_rows(const Arguments& arguments, u128 first) {
  const auto text = arguments.find("--step");
  if (!text) return std::nullopt;
  const bool are_powers = text->starts_with('x');
  if (!are_powers) return TableRows{first, parse_number(*text)};
  return TableRows{first, from_decimal(text->substr(1)).value_or(0), true};
}

OutputSize size_of(const TupletQuestion& question) {
  const TupletQuery& query = question.query;
  if (!query.lists && !query.rows) return {};
  const double lines =
      query.rows ? static_cast<double>(query.rows->rows_in(question.range)) : query.predicted(question.range);
  const auto numbers =
      static_cast<double>(query.rows ? 1 + query.patterns.size() : query.patterns.front().size());
  const auto digits = static_cast<double>(to_string(question.range.end - 1).size());
  return {lines, lines * numbers * (digits + 1), kPerNumberPrinted * numbers};
}

Survey read_survey(const Context& context) {
  const Arguments& arguments = context.arguments;
  TupletQuestion question;
  question.query.patterns = parse_patterns(arguments["PATTERN"]);
  question.range = read_range(arguments);
  question.query.by = static_cast<CountBy>(arguments.choice("--by", {"smallest", "largest"}));
  question.query.lists = arguments.has("--list");
  question.query.rows = read_rows(arguments, question.range.begin);
  question.format = read_format(context, question.query.rows.has_value());
  question.validate();
  return {{.kind = TupletJob::kName, .details = question.details()},
          question.format,
          size_of(question),
          question.query.is_trivial()};
}

}  // namespace

Command tuplets_command(const std::string& start, SurveyRunner run) {
  std::vector<Parameter> parameters = range_parameters_and(
      {{"--by", "smallest|largest", "The member that must lie in [A, B]; the default is smallest"},
       {"--list", "", "Print each tuplet on a line"},
       {"--step", "S", "Print a table, with a row at A+S, A+2S, ...; x10 or x2 for the powers"},
       {"--format", "tsv|csv|json|bfile", "For the table; the default is tsv, and bfile is the OEIS's"}});
  parameters.insert(
      parameters.begin(),
      {"PATTERN", "",
       "Offsets such as 0,2,6,12, or twins, cousins, triplets, quadruplets, quintuplets or sextuplets",
       Parameter::required});
  return {"tuplets", "The number of prime tuplets of a pattern in [A, B], or their list",
          fmt::format("{0} tuplets sextuplets 1e12\n{0} tuplets 0,2,6,12 2^64 --dist 1e7 --list\n"
                      "{0} tuplets twins 1e9 --step x10 --by largest",
                      start),
          parameters, with_context([run](Context& context) { run(context, read_survey(context)); })};
}

}  // namespace primeherd
