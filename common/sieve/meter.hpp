#pragma once

#include "common/sieve/sieve.hpp"

namespace primeherd::sieve {

/// Unwinds a computation whose watcher has asked it to stop. It never leaves the kernel.
struct Stopped {};

/// Turns work, in the predicted seconds of the cost model, into a stretch of `Progress::fraction`.
/// Thread-safe.
class Meter {
 public:
  Meter(Progress& progress, double seconds, double from = 0, double to = 1)
      : progress_(progress), seconds_(seconds), from_(from), to_(to) {}

  /// Throws Stopped if the watcher asked for it, or after `abandon`.
  void check() const {
    if (progress_.stop || abandoned_) throw Stopped{};
  }
  /// Also checks.
  void add(double seconds);
  /// Stops the other threads when one has failed.
  void abandon() { abandoned_ = true; }
  void finish() { raise_to(to_); }

 private:
  void raise_to(double fraction);

  Progress& progress_;
  double seconds_;
  double from_;
  double to_;
  std::atomic<double> done_ = 0;
  std::atomic<bool> abandoned_ = false;
};

/// One thread's way to a Meter. It reports in lumps, so that threads seldom contend.
class Ticker {
 public:
  explicit Ticker(Meter& meter) : meter_(meter) {}

  void check() const { meter_.check(); }
  void add(double seconds) {
    unreported_ += seconds;
    if (unreported_ < kLumpSeconds) return;
    meter_.add(unreported_);
    unreported_ = 0;
  }

 private:
  static constexpr double kLumpSeconds = 5e-4;
  Meter& meter_;
  double unreported_ = 0;
};

}  // namespace primeherd::sieve
