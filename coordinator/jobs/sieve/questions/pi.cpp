#include "common/combinatorial/parameters.hpp"
#include "common/numbers/parser.hpp"
#include "coordinator/jobs/sieve/questions/bases.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/questions/questions.hpp"

namespace primeherd {
namespace {

void plan_pi(Context& context, Computer computer, const PlanSink& take) {
  method_of(context);  // a bad value is refused whether or not it would matter
  std::vector<u128> heights;
  for (const std::string& text : context.arguments.all())
    heights.push_back(parse_number(text, combinatorial::kMaxX));
  for (const u128 height : heights) take(pi_plan(context, height, route_to_pi(context, height, computer)));
}

}  // namespace

Question pi_question() {
  return {.name = "pi",
          .summary = "The number of primes up to H",
          .examples = {"pi 3e18", "pi 1e19 --method combinatorial --double-check", "pi 1e10 --from 0"},
          .submit_examples = {"pi 3e20"},
          .parameters = {{"H", "", "The limit, included; up to 1e30. Several give an answer each",
                          Parameter::several},
                         method_parameter(),
                         {"--double-check", "", "Count combinatorially twice, with different parameters"},
                         {"--from", "H0", "Sieve from this checkpoint; 0 relies on no published value"},
                         anchor_parameter()},
          .plan = plan_pi};
}

}  // namespace primeherd
