#include "coordinator/jobs/sieve/questions/options.hpp"

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"

namespace primeherd {
namespace {

using Kind = SieveQuestion::Kind;

unsigned modulus_of(const Arguments& arguments) {
  const auto text = arguments.find("--mod");
  if (!text) return 0;
  const u128 modulus = parse_number(*text);
  if (modulus == 0 || kClassModulus % modulus != 0)
    throw InputError("--mod must divide 120, as 4, 8, 10 and 30 do");
  return static_cast<unsigned>(modulus);
}

}  // namespace

Parameter anchor_parameter() {
  return {"--anchor", "auto|never", "never rules out a combinatorial count, so all is sieved",
          Parameter::setting};
}

Parameter method_parameter() {
  return {"--method", "auto|sieve|combinatorial",
          "combinatorial counts from nothing; auto takes the quickest way"};
}

bool allows_anchor(const Context& context) {
  return context.arguments.choice("--anchor", {"auto", "never"}) == 0;
}

Method method_of(const Context& context) {
  const Arguments& arguments = context.arguments;
  const auto named = static_cast<Method>(arguments.choice("--method", {"auto", "sieve", "combinatorial"}));
  const bool may_count = allows_anchor(context);
  if (named != Method::combinatorial && !arguments.has("--double-check"))
    return arguments.has("--from") || !may_count ? Method::sieve : named;
  if (arguments.has("--double-check") && (named == Method::sieve || arguments.has("--from")))
    throw InputError("--double-check is for the combinatorial method; to sieve all twice, use --verify full");
  if (arguments.has("--from"))
    throw InputError("--from means the sieve; --method combinatorial starts from nothing");
  return Method::combinatorial;
}

SieveQuestion read_question(Kind kind, const Context& context) {
  const Arguments& arguments = context.arguments;
  allows_anchor(context);  // a bad value is refused whether or not it would matter
  SieveQuestion question{kind};
  if (kind == Kind::table) question.format = format_of(context).value_or(TableFormat::tsv);
  if (kind == Kind::lambda) {
    question.first = parse_number(arguments["C1"]);
    question.last = parse_number(arguments["C2"]);
  } else {
    std::tie(question.first, question.last) = read_range(context, limit_of(question));
  }
  question.engine = static_cast<Engine>(arguments.choice("--engine", {"sieve", "paper"}));
  question.modulus = modulus_of(arguments);
  if (kind == Kind::table) {
    const std::string& step = arguments["--step"];
    question.at_powers = step.starts_with('x') || step.starts_with('X');
    question.step = parse_number(step.substr(question.at_powers ? 1 : 0));
  }
  validate(question);
  return question;
}

}  // namespace primeherd
