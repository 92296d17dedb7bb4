#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {

Command pi_command() {
  const char* example =
      "primeherd pi 3e18\nprimeherd pi 1e19 --method combinatorial --double-check\nprimeherd pi 1e10 --from "
      "0";
  return question_command(Question::Kind::pi, example, [](Context& context) {
    for (const u128 height : read_heights(context)) print_outcome(context, pi_here(context, height));
  });
}

}  // namespace primeherd
