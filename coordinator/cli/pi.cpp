#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {

Command pi_command() {
  return question_command(
      Question::Kind::pi, "primeherd pi 1e12+1e11\nprimeherd pi 1e10 --from 0", [](Context& context) {
        const Question question = read_question(Question::Kind::pi, context);
        print_outcome(context,
                      run_here(context, question, base_for_pi(context, question.last, Siever::this_machine)));
      });
}

}  // namespace primeherd
