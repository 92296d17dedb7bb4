#pragma once
// What `tuplets` and `gaps` share: how their range is typed, and how they are run here or queued.

#include "coordinator/cli/context.hpp"
#include "coordinator/cli/long_output.hpp"
#include "coordinator/jobs/lines.hpp"

namespace primeherd {

/// A, B and --dist, followed by the others.
std::vector<Parameter> range_parameters_and(const std::vector<Parameter>& others);
/// From A to B; with one number, from 0 to it; with --dist D, from A to A + D. Throws InputError.
Interval read_interval(const Context& context);

/// What --format or --json asks for. Throws InputError for --format unless the answer is a table.
TableFormat read_format(const Context& context, bool is_table);

/// A question about tuplets or gaps, ready to run.
struct Survey {
  /// Its kind and details.
  Order order;
  TableFormat format = TableFormat::tsv;
  OutputSize size;
  /// It needs no sieving, so --task-size and --verify do not apply.
  bool is_trivial = false;
};

/// Computes it on this machine, and prints the answer. Anything longer than a second goes through the queue,
/// so that asking again resumes it.
void run_survey(Context& context, const Survey& survey);
/// Queues it for the herd, and prints the job's id.
void submit_survey(Context& context, const Survey& survey);

/// The two commands, on their own or under `submit`: `start` is what is typed before their names, and `run`
/// one of the functions above.
using SurveyRunner = void (*)(Context&, const Survey&);
Command tuplets_command(const std::string& start, SurveyRunner run);
Command gaps_command(const std::string& start, SurveyRunner run);

}  // namespace primeherd
