#pragma once

#include "coordinator/jobs/lines.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// Takes all that is said while a question is planned and run. The runner prints nothing itself.
class Audience {
 public:
  virtual ~Audience() = default;

  /// A line each, beside the answer. --quiet hides the notes.
  virtual void note(std::string_view line) = 0;
  virtual void warn(std::string_view line) = 0;
  /// Where the text of these lines goes, for as long as the sink lives. It may throw Interrupted.
  virtual TextSink open_lines(const Lines& lines) = 0;
  /// What to call with the latest status of a job that is followed, for as long as that lasts. `is_local`
  /// says that this process computes the job. It may throw, to give the job up.
  virtual std::function<void(const view::Job&)> watch(bool is_local) = 0;
};

}  // namespace primeherd
