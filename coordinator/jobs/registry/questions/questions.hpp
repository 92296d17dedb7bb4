#pragma once
// The list of the questions that this program knows. Its commands, `submit` and the help are made from it.

#include "coordinator/runner/question.hpp"

namespace primeherd {

/// In the order of the help. A program with a question of its own, such as a test, adds it before `main`.
std::vector<Question>& questions();

/// For `checkpoint compute`: counts π(x) on this machine, and stores the value.
Checkpoint count_and_store(Context& context, u128 x);

}  // namespace primeherd
