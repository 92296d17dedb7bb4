#pragma once

#include "coordinator/cli/answer/line_printer.hpp"
#include "coordinator/jobs/gaps/gap_question.hpp"

namespace primeherd {

std::unique_ptr<LinePrinter> gap_printer(const GapQuestion& question, TextSink sink);

}  // namespace primeherd
