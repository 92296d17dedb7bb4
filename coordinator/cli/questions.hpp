#pragma once
// How each question is typed. It is the same on its own and after `submit`.

#include "coordinator/cli/context.hpp"
#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

/// Its name, summary and parameters.
Command question_command(Question::Kind kind, const std::string& example,
                         const std::function<void(Context&)>& body);

/// For any kind but `pi`, which has `read_heights`. These throw InputError.
Question read_question(Question::Kind kind, const Context& context);
std::vector<u128> read_heights(const Context& context);

/// A, B and --dist, for a command that takes a range of integers.
std::vector<Parameter> range_parameters(const std::string& first, const std::string& last);
/// A and B. One number alone is B, from 0, unless --dist is given.
std::pair<u128, u128> read_range(const Context& context, u128 limit = kMaxNumber);

/// What --format or --json asks for, if either does.
std::optional<TableFormat> format_of(const Context& context);

/// How π is found. `automatic` takes whatever is quickest.
enum class Method { automatic, sieve, combinatorial };

/// What --method, --double-check, --from and --anchor ask for. Throws InputError if they contradict each
/// other.
Method method_of(const Context& context);

/// `nth`, whose N is read by `read_rank`.
Command nth_question(const std::string& example, const std::function<void(Context&)>& body);
u128 read_rank(const Context& context);

/// False under --anchor never.
bool allows_anchor(const Context& context);

}  // namespace primeherd
