#pragma once

#include "coordinator/jobs/lines.hpp"
#include "coordinator/jobs/tuplets/tuplet_question.hpp"

namespace primeherd {

/// For --list and --step.
std::unique_ptr<LinePrinter> tuplet_printer(const TupletQuestion& question, TextSink sink);

}  // namespace primeherd
