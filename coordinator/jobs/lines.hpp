#pragma once
// An answer of many lines, such as a table or a list. The lines are not stored: they are printed from the
// outputs of the tasks of the job's first lane.

#include <functional>

#include "coordinator/scheduler/model.hpp"

namespace primeherd {

/// The numbers are stored. `bfile` is the form of the OEIS, and only for tables at powers.
enum class TableFormat { tsv = 0, csv = 1, json = 2, bfile = 3 };

using TextSink = std::function<void(std::string_view)>;

/// Its text depends only on the outputs so far, and not on where the tasks were cut.
class LinePrinter {
 public:
  virtual ~LinePrinter() = default;

  /// The tasks come in order, and tile the lane. Writes each line that this one completes.
  virtual void add(Interval interval, const Output& output) = 0;
  /// After the last task.
  virtual void finish() = 0;
};

/// A job's lines, as things stand. It refers to nothing, so it may outlive the job that it was made from.
struct Lines {
  /// Makes a printer that is at the start of the lane, and has written nothing.
  std::function<std::unique_ptr<LinePrinter>(TextSink)> printer;
  /// Whether a settled task has had every check that its lines should wait for.
  std::function<bool(const Task&)> is_final = [](const Task& /*task*/) { return true; };
  /// A value that the lines count on from, such as a table's π(A). If it changes, they were wrong.
  std::optional<u128> start;
  /// For the user, before the first line.
  std::string warning;
  /// Messages then speak of the rows of a table, and of the x that each begins with.
  bool are_rows = false;
};

/// The question with the format that overrides its own, if any. Throws InputError if that does not suit it.
template <typename Asked>
Asked with_format(Asked question, std::optional<TableFormat> format) {
  question.format = format.value_or(question.format);
  question.validate();
  return question;
}

}  // namespace primeherd
