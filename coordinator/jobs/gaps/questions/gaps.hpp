#pragma once

#include "coordinator/runner/question.hpp"

namespace primeherd {

Question gaps_question();

}  // namespace primeherd
