#include "coordinator/jobs/registry/questions/questions.hpp"

#include "coordinator/jobs/gaps/questions/gaps.hpp"
#include "coordinator/jobs/sieve/questions/bases.hpp"
#include "coordinator/jobs/sieve/questions/questions.hpp"
#include "coordinator/jobs/tuplets/questions/tuplets.hpp"

namespace primeherd {

std::vector<Question>& questions() {
  static std::vector<Question> table{pi_question(),  count_question(),   lambda_question(), table_question(),
                                     nth_question(), tuplets_question(), gaps_question()};
  return table;
}

Checkpoint count_and_store(Context& context, u128 x) { return compute_checkpoint(context, x); }

}  // namespace primeherd
