#pragma once
// The options that the questions about π share. The readers throw InputError.

#include "coordinator/jobs/sieve/question.hpp"
#include "coordinator/runner/question.hpp"

namespace primeherd {

/// For any kind but `pi`.
SieveQuestion read_question(SieveQuestion::Kind kind, const Context& context);

Parameter method_parameter();
Parameter anchor_parameter();

/// How π is found. `automatic` takes whatever is quickest.
enum class Method { automatic, sieve, combinatorial };

/// What --method, --double-check, --from and --anchor ask for, which must not contradict each other.
Method method_of(const Context& context);

/// False under --anchor never.
bool allows_anchor(const Context& context);

}  // namespace primeherd
