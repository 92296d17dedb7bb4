#include "coordinator/jobs/tuplets/questions/tuplets.hpp"

#include "common/numbers/parser.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"
#include "coordinator/jobs/tuplets/tuplet_printer.hpp"
#include "coordinator/lists/list_file.hpp"
#include "coordinator/runner/run.hpp"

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

TupletQuestion read_tuplet_question(const Context& context) {
  const Arguments& arguments = context.arguments;
  TupletQuestion question;
  question.query.patterns = parse_patterns(arguments["PATTERN"]);
  question.range = read_interval(context);
  question.query.by = static_cast<CountBy>(arguments.choice("--by", {"smallest", "largest"}));
  question.query.lists = arguments.has("--list");
  question.query.rows = read_rows(arguments, question.range.begin);
  question.format = read_format(context, question.query.rows.has_value());
  question.validate();
  return question;
}

/// Where the part that starts at `rest.begin` ends. It takes a few seconds, or as much longer as it needs to
/// outweigh its set-up, up to a minute.
u128 end_of_part(const Planner& planner, const Work& rest) {
  const u128 begin = rest.interval.begin;
  const u128 end = std::min(rest.interval.end, rest.kind->furthest_end(begin));
  const auto time_of = [&](u128 width) { return planner.time_of(Work{{begin, begin + width}, rest.kind}); };
  u128 width = 1 << 20;
  while (begin + width < end) {
    const Seconds time = time_of(width);
    if (time > Seconds{60} || (time > Seconds{2} && time_of(2 * width) > 1.8 * time)) break;
    width *= 2;
  }
  return std::min(end, begin + width);
}

bool write_tuplets(Context& context) {
  if (!context.arguments.has("--output")) return false;
  TupletQuestion question = read_tuplet_question(context);
  if (!question.query.lists) throw InputError("--output is for --list");
  question.format = TableFormat::tsv;
  if (std::exchange(question.query.by, CountBy::kSmallest) == CountBy::kLargest) {
    const u128 span =
        question.query.patterns.front().offsets().back();  // the same for all patterns of a name
    question.range = {std::max(question.range.begin, span) - span, std::max(question.range.end, span) - span};
  }
  const auto over = [&question](Interval part) {
    TupletQuestion narrowed = question;
    narrowed.range = part;
    return narrowed;
  };
  Kernels kernels(context.sieve);
  const auto write = [&](Interval rest, const ListSink& sink) {
    const auto printer = tuplet_printer(question, [&](std::string_view text) { sink(text, rest.begin); });
    while (!rest.empty()) {
      Work part = over(rest).work();
      rest.begin = part.interval.end = end_of_part(context.planner, part);
      printer->add(part.interval, *compute_checked(part, kernels));
      sink("", rest.begin);
    }
  };
  const auto size = [&](Interval part) { return part.empty() ? OutputSize{} : size_of(over(part)); };
  const auto time = [&](Interval part) {
    return part.empty() ? Seconds{0} : context.planner.time_of(over(part).work());
  };
  // Finding rare tuplets again is slow, so no more than a thousandth of the list is compared.
  const auto compared = static_cast<std::size_t>(std::min(size(question.range).bytes / 1000, 16'384.0));
  write_list(context.arguments["--output"], {question.range, write, size, time, compared});
  return true;
}

void plan_tuplets(Context& context, Computer /*computer*/, const PlanSink& take) {
  const TupletQuestion question = read_tuplet_question(context);
  Plan plan = plan_for(context, {.kind = TupletJob::kName, .details = question.details()});
  plan.format = question.format;
  plan.size = size_of(question);
  if (question.query.is_trivial()) {  // it needs no sieving, so --task-size and --verify do not apply
    plan.queue = Plan::Queue::never;
    plan.order.task_size = 0;
  }
  take(plan);
}

}  // namespace

Question tuplets_question() {
  const std::vector<std::string> examples{"tuplets sextuplets 1e12",
                                          "tuplets 0,2,6,12 2^64 --dist 1e7 --list",
                                          "tuplets twins 1e9 --step x10 --by largest"};
  std::vector<Parameter> parameters = range_parameters(
      {{"--by", "smallest|largest", "The member that must lie in [A, B]; the default is smallest"},
       {"--list", "", "Print each tuplet on a line"},
       {"--step", "S", "Print a table, with a row at A+S, A+2S, ...; x10 or x2 for the powers"},
       {"--format", "tsv|csv|json|bfile", "For the table; the default is tsv, and bfile is the OEIS's"}});
  parameters.insert(
      parameters.begin(),
      {"PATTERN", "",
       "Offsets such as 0,2,6,12, or twins, cousins, sexy, triplets, quadruplets, ..., octuplets",
       Parameter::required});
  return {.name = "tuplets",
          .summary = "The number of prime tuplets of a pattern in [A, B], or their list",
          .examples = examples,
          .submit_examples = examples,
          .parameters = parameters,
          .plan = plan_tuplets,
          .local_parameters = {output_parameter()},
          .write_list = write_tuplets};
}

}  // namespace primeherd
