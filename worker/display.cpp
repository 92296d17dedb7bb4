#include "worker/display.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/text.hpp"

namespace primeherd {

void Display::connected() {
  if (on_admission_) std::exchange(on_admission_, nullptr)();
  console::log("Connected to the coordinator.");
  trouble_.clear();
}

void Display::trouble(const std::string& cause) {
  if (cause != trouble_) console::log_trouble(cause);
  trouble_ = cause;
}

void Display::progress(const Assignment* task, double fraction) {
  const std::string now = task == nullptr ? "Waiting for work"
                                          : fmt::format("Job {} {} {:3.0f}%", to_string(task->job),
                                                        console::bar(fraction, 16), fraction * 100);
  console::show_progress(now + " | " + contribution());
}

void Display::finished(const Assignment& task, std::optional<u128> primes, Seconds elapsed) {
  const Interval interval = task.work.interval;
  ++tasks_;
  if (!primes) {
    return console::log(fmt::format("Job {}: computed {}, {}", to_string(task.job), to_string(task.work),
                                    format_duration(elapsed)));
  }
  integers_ += interval.width();
  primes_ += *primes;
  console::log(fmt::format("Job {}: {} primes in {}, {}, {}/s", to_string(task.job), to_string(*primes),
                           to_string(interval), format_duration(elapsed),
                           format_magnitude(static_cast<double>(interval.width()) / elapsed.count())));
}

void Display::dropped(const Assignment& task) {
  console::log(fmt::format("Job {}: dropped {}, which is no longer wanted", to_string(task.job),
                           to_string(task.work)));
}

void Display::acknowledged(bool used, const std::string& reason) {
  if (!used) console::log("The coordinator did not use a result: " + reason);
}

std::string Display::contribution() const {
  if (tasks_ > 0 && integers_ == 0) return counted(tasks_, "task");
  return fmt::format("{}, {} integers, {} primes", counted(tasks_, "task"),
                     trim(format_magnitude(static_cast<double>(integers_))),
                     trim(format_magnitude(static_cast<double>(primes_))));
}

}  // namespace primeherd
