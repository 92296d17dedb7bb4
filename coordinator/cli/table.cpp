#include "common/system/console.hpp"
#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/long_output.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"

namespace primeherd {
namespace {

void print_b_file(Context& context) {
  const Question table = read_question(Question::Kind::table, context);
  console::note("Up to " + to_short_string(last_built_in_power(table.step)) +
                " these are the published values that are built in; nothing is computed for them.");
  write_b_file(table, console::print, [&context](u128 x) {
    const Outcome counted = pi_here(context, x);
    explain(counted);
    return counted.number();
  });
}

}  // namespace

Command table_command() {
  const char* example =
      "primeherd table 0 1e10 --step 1e9 --mod 4\nprimeherd table 1e29 --step x10 --format bfile";
  return question_command(Question::Kind::table, example, [](Context& context) {
    if (format_of(context) == TableFormat::bfile) return print_b_file(context);
    const Question question = read_question(Question::Kind::table, context);
    announce_output(time_left_here(context, sieve_order(question, std::nullopt)), size_of_table(question));
    print_outcome(context,
                  run_here(context, question, base_for_table(context, question, Computer::this_machine)));
  });
}

}  // namespace primeherd
