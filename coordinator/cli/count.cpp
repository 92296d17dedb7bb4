#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {

Command count_command() {
  const char* example = "primeherd count 1e18 1e18+1e9\nprimeherd count 1e9 --mod 4";
  return question_command(Question::Kind::count, example, [](Context& context) {
    const Question question = read_question(Question::Kind::count, context);
    announce_if_long(context, question);
    print_outcome(context, run_here(context, question, std::nullopt));
  });
}

}  // namespace primeherd
