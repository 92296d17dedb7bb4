#include "coordinator/cli/questions.hpp"

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/sieve/nth_search.hpp"

namespace primeherd {
namespace {

using Kind = Question::Kind;

unsigned modulus_of(const Arguments& arguments) {
  const auto text = arguments.find("--mod");
  if (!text) return 0;
  const u128 modulus = parse_number(*text);
  if (modulus == 0 || kClassModulus % modulus != 0)
    throw InputError("--mod must divide 120, as 4, 8, 10 and 30 do");
  return static_cast<unsigned>(modulus);
}

std::vector<Parameter> joined(std::vector<Parameter> first, const std::vector<Parameter>& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

Parameter anchor_parameter() {
  return {"--anchor", "auto|never", "never rules out a combinatorial count, so all is sieved",
          Parameter::setting};
}

Parameter method_parameter() {
  return {"--method", "auto|sieve|combinatorial",
          "combinatorial counts from nothing; auto takes the quickest way"};
}

}  // namespace

std::optional<TableFormat> format_of(const Context& context) {
  if (context.arguments.has("--format"))
    return static_cast<TableFormat>(context.arguments.choice("--format", {"tsv", "csv", "json", "bfile"}));
  return context.json ? std::optional(TableFormat::json) : std::nullopt;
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

Command nth_question(const std::string& example, const std::function<void(Context&)>& body) {
  return {"nth",
          "The Nth prime",
          example,
          {{"N", "", "Counted from 1, for the prime 2", Parameter::required},
           method_parameter(),
           anchor_parameter()},
          with_context(body)};
}

u128 read_rank(const Context& context) {
  const u128 rank = parse_number(context.arguments["N"]);
  if (rank == 0) throw InputError("N must be at least 1: the first prime is 2");
  if (rank > kMaxRank) throw InputError("that prime is beyond 1e24; N goes up to " + to_string(kMaxRank));
  method_of(context);  // a bad value is refused whether or not it would matter
  return rank;
}

Command question_command(Kind kind, const std::string& example, const std::function<void(Context&)>& body) {
  const auto command = [&](const char* name, const char* summary, std::vector<Parameter> parameters) {
    return Command{name, summary, example, std::move(parameters), with_context(body)};
  };
  const auto number = [](const char* name, const char* help) {
    return Parameter{name, "", help, Parameter::required};
  };
  switch (kind) {
    case Kind::pi:
      return command(
          "pi", "The number of primes up to H",
          {{"H", "", "The limit, included; up to 1e30. Several give an answer each", Parameter::several},
           method_parameter(),
           {"--double-check", "", "Count combinatorially twice, with different parameters"},
           {"--from", "H0", "Sieve from this checkpoint; 0 relies on no published value"},
           anchor_parameter()});
    case Kind::count:
      return command("count", "The number of primes in [A, B], always by sieving",
                     joined(range_parameters("The first integer", "The last integer"),
                            {{"--mod", "Q", "Also give the classes modulo Q, a divisor of 120"}}));
    case Kind::lambda:
      return command("lambda", "Λ: the composites among 6c-1 and 6c+1 for C1 <= c <= C2",
                     {number("C1", "The first index"),
                      number("C2", "The last index"),
                      {"--engine", "sieve|paper", "paper runs the paper's trial steps, which need C1 >= 8"}});
    case Kind::table: break;
  }
  return command(
      "table", "π(x), and the primes, α, β and twins in (A, x], at regular steps or at powers",
      joined(
          range_parameters("Where the counts start, not included", "The last row"),
          {{"--step", "S", "A row at A+S, A+2S, ...; or with x10 or x2, at each power", Parameter::required},
           {"--mod", "Q", "Add a column for each class modulo Q, a divisor of 120"},
           {"--format", "tsv|csv|json|bfile", "The default is tsv; bfile gives π alone, for the OEIS"},
           anchor_parameter()}));
}

std::vector<Parameter> range_parameters(const std::string& first, const std::string& last) {
  return {{"A", "", first + "; alone, it is B, and A is 0", Parameter::required},
          {"B", "", last},
          {"--dist", "D", "In place of B: B is A + D", Parameter::optional, 'd'}};
}

std::pair<u128, u128> read_range(const Context& context, u128 limit) {
  const Arguments& arguments = context.arguments;
  const u128 first = parse_number(arguments["A"], limit);
  if (const auto distance = arguments.number("--dist", 0, limit)) {
    if (arguments.has("B")) throw InputError("give B or --dist, but not both");
    if (first + *distance > limit)
      throw InputError("A + D is too large: the limit here is " + to_short_string(limit));
    return {first, first + *distance};
  }
  return arguments.has("B") ? std::pair(first, parse_number(arguments["B"], limit))
                            : std::pair(u128{0}, first);
}

std::vector<u128> read_heights(const Context& context) {
  method_of(context);  // a bad value is refused whether or not it would matter
  std::vector<u128> heights;
  for (const std::string& text : context.arguments.all())
    heights.push_back(parse_number(text, combinatorial::kMaxX));
  return heights;
}

Question read_question(Kind kind, const Context& context) {
  const Arguments& arguments = context.arguments;
  allows_anchor(context);  // a bad value is refused whether or not it would matter
  Question question{kind};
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
