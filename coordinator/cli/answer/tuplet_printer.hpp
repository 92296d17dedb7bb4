#pragma once

#include "coordinator/cli/answer/line_printer.hpp"
#include "coordinator/jobs/tuplets/tuplet_question.hpp"

namespace primeherd {

/// For --list and --step. Null for a plain count.
std::unique_ptr<LinePrinter> tuplet_printer(const TupletQuestion& question, TextSink sink);

}  // namespace primeherd
