#include "coordinator/runner/question.hpp"

#include <fmt/format.h>

#include "common/numbers/parser.hpp"

namespace primeherd {

std::vector<Parameter> range_parameters(const std::vector<Parameter>& others, const std::string& first,
                                        const std::string& last) {
  std::vector<Parameter> all{{"A", "", first + "; alone, it is B, and A is 0", Parameter::required},
                             {"B", "", last},
                             {"--dist", "D", "In place of B: B is A + D", Parameter::optional, 'd'}};
  all.insert(all.end(), others.begin(), others.end());
  return all;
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

Interval read_interval(const Context& context) {
  const auto [first, last] = read_range(context);
  if (first > last)
    throw InputError(fmt::format("A = {} is greater than B = {}", to_string(first), to_string(last)));
  return Interval::closed(first, last);
}

std::optional<TableFormat> format_of(const Context& context) {
  if (context.arguments.has("--format"))
    return static_cast<TableFormat>(context.arguments.choice("--format", {"tsv", "csv", "json", "bfile"}));
  return context.json ? std::optional(TableFormat::json) : std::nullopt;
}

TableFormat read_format(const Context& context, bool is_table) {
  if (!is_table && context.arguments.has("--format"))
    throw InputError("--format is for a table; for JSON, use --json");
  return format_of(context).value_or(TableFormat::tsv);
}

}  // namespace primeherd
