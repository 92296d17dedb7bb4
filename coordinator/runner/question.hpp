#pragma once
// A question as it is typed. The same one serves as a command of its own and after `submit`.

#include "coordinator/runner/plan.hpp"

namespace primeherd {

/// Who will do the work. A command that only queues it does not compute for long itself.
enum class Computer { this_machine, herd };

using PlanSink = std::function<void(const Plan&)>;

struct Question {
  using Planning = std::function<void(Context&, Computer, const PlanSink&)>;

  std::string name;
  std::string summary;
  /// What follows `primeherd`, and what follows `primeherd submit`.
  std::vector<std::string> examples;
  std::vector<std::string> submit_examples;
  std::vector<Parameter> parameters;
  /// Reads the arguments, and hands over a plan for each answer that they ask for. The sink may carry one out
  /// before the next is made, which may then start from its result. Throws InputError.
  Planning plan;

  /// Options that `submit` does not take.
  std::vector<Parameter> local_parameters;
  /// Optional. If the arguments ask for a list that no job can give, it writes that and returns true.
  std::function<bool(Context&)> write_list;
};

// What the options of many questions have in common. The readers throw InputError.

/// A, B and --dist, followed by the others.
std::vector<Parameter> range_parameters(const std::vector<Parameter>& others = {},
                                        const std::string& first = "The first integer",
                                        const std::string& last = "The last integer");
/// A and B. One number alone is B, from 0; with --dist D, B is A + D.
std::pair<u128, u128> read_range(const Context& context, u128 limit = kMaxNumber);
/// The same as the integers from A to B, which must be in that order.
Interval read_interval(const Context& context);

/// What --format or --json asks for, if either does.
std::optional<TableFormat> format_of(const Context& context);
/// The same, with its default. It refuses --format unless the answer is a table.
TableFormat read_format(const Context& context, bool is_table);

}  // namespace primeherd
