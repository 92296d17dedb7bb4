#include "common/system/console.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {

Command count_command() {
  const char* example = "primeherd count 1e18 1e18+1e9\nprimeherd count 0 1e9 --json --mod 4";
  return question_command(Question::Kind::count, example, [](Context& context) {
    const Question question = read_question(Question::Kind::count, context);
    if (question.modulus != 0 && !context.json)
      console::warn("The classes of --mod are printed only with --json.");
    announce_if_long(context, question);
    print_outcome(context, run_here(context, question, std::nullopt));
  });
}

}  // namespace primeherd
