#pragma once

#include "coordinator/cli/answer/line_printer.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// Prints the lines of a tuplet or gap job from the store, as its tasks are settled in order. No audit can
/// vouch for a line, so there is nothing later to wait for.
class LineStream {
 public:
  /// The job must have a LinePrinter. Throws InputError if the format does not suit it.
  LineStream(const Store& store, const Job& job, std::optional<TableFormat> format, TextSink sink);
  LineStream(const LineStream&) = delete;
  LineStream& operator=(const LineStream&) = delete;

  /// Prints what it can. True once the job is done and all is printed. Throws if lines that were printed have
  /// since been found wrong.
  bool catch_up();

 private:
  /// Starts the printer afresh, and brings it to `position_` without printing.
  void replay(const Job& job);

  const Store& store_;
  JobId id_;
  std::optional<TableFormat> format_;
  TextSink sink_;
  std::unique_ptr<LinePrinter> printer_;
  /// The printer has had the tasks below this position, as they were at this revision of the job.
  u128 position_;
  std::uint32_t revision_ = 0;
  /// Of all that the printer has written.
  std::optional<Hasher> written_{std::in_place};
  bool is_replaying_ = false;
};

}  // namespace primeherd
