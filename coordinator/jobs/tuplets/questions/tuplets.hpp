#pragma once

#include "coordinator/runner/question.hpp"

namespace primeherd {

Question tuplets_question();

}  // namespace primeherd
