#pragma once

#include "coordinator/cli/answer/table_writer.hpp"
#include "coordinator/scheduler/model.hpp"

namespace primeherd {

/// Turns the outputs of a job's tasks into the lines of its answer: a list or a table of tuplets or gaps. The
/// text depends only on the outputs so far, and not on where the tasks were cut.
class LinePrinter {
 public:
  /// Null if the job's answer has no such lines. `format` overrides the one that the job was given. Throws
  /// InputError if it does not suit the job.
  static std::unique_ptr<LinePrinter> of(const Order& order, std::optional<TableFormat> format,
                                         TextSink sink);
  virtual ~LinePrinter() = default;

  /// The tasks come in order, and tile the range. Writes each line that this one completes.
  virtual void add(Interval interval, const Output& output) = 0;
  /// After the last task.
  virtual void finish() = 0;
};

/// How far such an answer got that was stopped after that line, for a `Listing`.
std::string how_far_lines_got(std::string_view last_line);

}  // namespace primeherd
