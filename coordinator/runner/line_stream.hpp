#pragma once

#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/runner/audience.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// Prints a job's lines from the store, in order, as they become final. It notices if a task or the starting
/// value is corrected later, and then retracts the lines if they would now read otherwise.
class LineStream {
 public:
  /// The job must have lines in that format. The store and the audience outlive it.
  LineStream(const Store& store, const Job& job, std::optional<TableFormat> format, TextSink sink,
             Audience& audience);
  LineStream(const LineStream&) = delete;
  LineStream& operator=(const LineStream&) = delete;

  /// Prints what it can. True once the job is done and all is printed. Throws if lines that were printed have
  /// since been found wrong.
  bool catch_up();

 private:
  Lines lines_of(const Job& job);
  /// False if it is too early to tell.
  bool stands_by_printed_lines(const Job& job, const Lines& lines);
  /// Starts the printer afresh, and brings it to `position_` without printing.
  void replay(const Job& job);
  [[noreturn]] void retract() const;

  const Store& store_;
  JobId id_;
  std::optional<TableFormat> format_;
  TextSink sink_;
  Audience& audience_;
  /// The job's kind, and the details that it was made from.
  std::unique_ptr<AnsweringKind> kind_;
  std::string details_;
  /// The lines as they were when the first task became final, and their printer. Both are empty before that.
  std::optional<Lines> printed_;
  std::unique_ptr<LinePrinter> printer_;
  /// The printer has had the tasks below this position, as they were at this revision of the job.
  u128 position_;
  std::uint32_t revision_ = 0;
  /// Of all that the printer has written.
  std::optional<Hasher> written_{std::in_place};
  bool is_replaying_ = false;
};

}  // namespace primeherd
