// Makes `primeherd` know the toy kind and its question.

#include "coordinator/jobs/registry/questions/questions.hpp"
#include "tests/toy/kind/toy_kind.hpp"

namespace primeherd::simulation {
namespace {

void plan_toy(Context& context, Computer /*computer*/, const PlanSink& take) {
  const ToyQuestion question{read_interval(context), context.arguments.number("--step", 1).value_or(0)};
  Plan plan = plan_for(context, {.kind = kToyKind, .details = question.details()});
  plan.format = format_of(context);
  take(plan);
}

[[maybe_unused]] const bool kIsListed = [] {
  register_toy_kind();
  questions().push_back(
      {.name = "toy",
       .summary = "Scrambles the integers of [A, B]",
       .examples = {"toy 1000"},
       .submit_examples = {"toy 1e6"},
       .parameters = range_parameters({{"--step", "S", "Print the sum below each multiple of S"}}),
       .plan = plan_toy});
  return true;
}();

}  // namespace
}  // namespace primeherd::simulation
