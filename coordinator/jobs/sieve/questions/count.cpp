#include "coordinator/jobs/sieve/questions/questions.hpp"
#include "coordinator/jobs/sieve/questions/sieving.hpp"

namespace primeherd {

Question count_question() {
  return {
      .name = "count",
      .summary = "The number of primes in [A, B], always by sieving",
      .examples = {"count 1e18 1e18+1e9", "count 1e9 --mod 4"},
      .submit_examples = {"count 1e18 1e18+1e12"},
      .parameters = range_parameters({{"--mod", "Q", "Also give the classes modulo Q, a divisor of 120"}}),
      .plan = range_planner(SieveQuestion::Kind::count)};
}

}  // namespace primeherd
