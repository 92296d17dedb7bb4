#include "coordinator/cli/surveys.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/system/listing.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/cli/submit.hpp"
#include "coordinator/jobs/lines.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"

namespace primeherd {
namespace {

Work work_of(const Survey& survey) { return make_job_kind(survey.order)->lanes().front().work; }

}  // namespace

std::vector<Parameter> range_parameters_and(const std::vector<Parameter>& others) {
  std::vector<Parameter> all = range_parameters("The first integer", "The last integer");
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

Interval read_interval(const Context& context) {
  const auto [first, last] = read_range(context);
  if (first > last)
    throw InputError(fmt::format("A = {} is greater than B = {}", to_string(first), to_string(last)));
  return Interval::closed(first, last);
}

TableFormat read_format(const Context& context, bool is_table) {
  if (!is_table && context.arguments.has("--format"))
    throw InputError("--format is for a table; for JSON, use --json");
  return format_of(context).value_or(TableFormat::tsv);
}

void run_survey(Context& context, const Survey& survey) {
  Order order = survey.order;
  order.task_size = context.task_size;
  const Seconds computing = time_left_here(context, order);
  if (survey.size.lines > 0) {
    announce_output(computing, survey.size);
  } else {
    announce_if_long(computing);
  }
  const bool is_short = context.planner.time_of(work_of(survey)) <= kLongestOutsideQueue &&
                        context.task_size == 0 && context.verify != Verify::full;
  if (!is_short && !survey.is_trivial)
    return print_outcome(context, run_job_here(context, order, survey.format));
  order.local = true;
  JobReplay replay(order);
  print_outcome(context, run_at_once(context, replay, survey.format));
}

void submit_survey(Context& context, const Survey& survey) {
  Order order = survey.order;
  order.task_size = survey.is_trivial ? 0 : context.task_size;
  submit_to_herd(context, order);
}

}  // namespace primeherd
