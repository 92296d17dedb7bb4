#pragma once

#include "coordinator/jobs/lines.hpp"
#include "coordinator/runner/long_output.hpp"

namespace primeherd {

/// Takes the next lines of a list, which may be none, and how far the search for them has come.
using ListSink = std::function<void(std::string_view text, u128 reached)>;

/// A list whose lines each start with a number, in ascending order, and can be made from any of them on.
struct ResumableList {
  /// Holds the numbers that the lines start with.
  Interval range;
  /// Writes the lines that start with a number in the part. The sink may throw, which must end it.
  std::function<void(Interval part, const ListSink& sink)> write;
  /// Of the lines of a part, and the time to find them.
  std::function<OutputSize(Interval part)> size;
  std::function<Seconds(Interval part)> time;
  /// How much of each end of an existing file is made again and compared. At least a line is.
  std::size_t bytes_compared = 0;
};

/// The parameter --output.
Parameter output_parameter();

/// Writes the list to the file, with a progress bar. If the file holds the start of that list, even up to the
/// middle of a line, it goes on from there. It only ever appends, and a signal or a full disk leaves it on a
/// whole line. Throws InputError if the file holds anything else, and fails at once if the disk has no room
/// for the rest.
void write_list(const Path& file, const ResumableList& list);

}  // namespace primeherd
