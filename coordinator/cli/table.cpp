#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/long_output.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {

Command table_command() {
  const char* example = "primeherd table 0 1e10 --step 1e9 --mod 4";
  return question_command(Question::Kind::table, example, [](Context& context) {
    const Question question = read_question(Question::Kind::table, context);
    announce_output(context.planner.time_of(work_of(question, std::nullopt)), size_of_table(question));
    print_outcome(context,
                  run_here(context, question, base_for_table(context, question, Computer::this_machine)));
  });
}

}  // namespace primeherd
