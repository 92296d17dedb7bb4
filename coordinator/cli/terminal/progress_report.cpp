#include "coordinator/cli/terminal/progress_report.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>

#include "common/system/console.hpp"
#include "common/system/text.hpp"

namespace primeherd {
namespace {

/// Workers and coordinators that were started a moment ago need that moment.
constexpr Seconds kStallPatience{0.7};
constexpr Seconds kLogInterval{60};

/// The lane that most workers are on, if any is.
std::string busiest_lane(const view::Job& job) {
  const view::Lane* busiest = nullptr;
  for (const view::Lane& lane : job.lanes()) {
    if (lane.workers() > (busiest != nullptr ? busiest->workers() : 0)) busiest = &lane;
  }
  return busiest != nullptr && job.lanes_size() > 1 ? "  " + busiest->title() : "";
}

}  // namespace

void ProgressReport::tell_of_stall(const view::Job& job, const std::string& stall) {
  const Seconds now = steady_now();
  if (stall != stall_) {
    stall_ = stall;
    stall_due_ = stall.empty() || stall == "auditing" || stall == "repeating" ? kNever : now + kStallPatience;
  }
  if (now < stall_due_) return;
  stall_due_ = kNever;
  if (is_local_ && stall == "no-fitting-worker") {
    throw std::runtime_error(
        fmt::format("job {0} cannot go on: {1}; {2}, or start afresh after `primeherd cancel {0}`", job.id(),
                    job.why(), job.advice()));
  }
  console::warn(fmt::format("Job {} is {}: {}; {}.", job.id(),
                            job.has_seconds_left() ? "held back" : "waiting", job.why(), job.advice()));
}

void ProgressReport::show(const view::Job& job) {
  // A local run's own worker takes a moment to show up, and after each change of writer another.
  const std::string stall = is_local_ && job.stall() == "interrupted" ? "" : job.stall();
  tell_of_stall(job, stall);

  std::string line = fmt::format("{:5.1f}%", std::floor(job.fraction() * 1000) / 10);
  if (job.has_seconds_left()) {
    if (job.integers_per_second() > 0) line += "  " + format_magnitude(job.integers_per_second()) + "/s";
    line += "  " + format_duration(Seconds{job.seconds_left()}) + " left";
  } else if (!stall.empty()) {
    line += "  " + job.why();
  }
  if (!is_local_ && job.workers() > 0) line += "  " + counted(job.workers(), "worker");
  line += busiest_lane(job);
  console::show_progress(console::bar(job.fraction(), 24) + " " + line);
  if (!console::is_interactive(STDERR_FILENO) && steady_now() >= log_due_) {
    console::log(fmt::format("Job {}: {}", job.id(), trim(line)));
    log_due_ = steady_now() + kLogInterval;
  }
}

}  // namespace primeherd
