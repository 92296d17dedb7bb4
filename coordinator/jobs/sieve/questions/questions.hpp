#pragma once
// The questions that a sieve or a count of π answers. Each is defined in the file of its name.

#include "coordinator/runner/question.hpp"

namespace primeherd {

Question pi_question();
Question count_question();
Question lambda_question();
Question table_question();
Question nth_question();

}  // namespace primeherd
