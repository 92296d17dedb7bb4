#pragma once

#include <functional>
#include <stdexcept>

#include "common/system/descriptor.hpp"

namespace primeherd {

inline constexpr int kExitInterrupted = 130;

/// Unwinds a command after Ctrl-C. The message, if any, is shown.
class Interrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Call before any thread starts. From then on SIGINT, SIGTERM and SIGHUP interrupt no system call: they go
/// to the newest `OnInterrupt`, or end the process with status 130 if there is none or on a second Ctrl-C.
void take_over_signals();

/// While it lives, the action runs on another thread for each interruption.
class OnInterrupt {
 public:
  explicit OnInterrupt(std::function<void()> action);
  OnInterrupt(const OnInterrupt&) = delete;
  OnInterrupt& operator=(const OnInterrupt&) = delete;
  ~OnInterrupt();

 private:
  std::function<void()> action_;
  const std::function<void()>* outer_;
};

/// While it lives, the action runs just before an interruption ends the process without unwinding it. All
/// that are alive run, the newest first, on another thread.
class BeforeAbruptExit {
 public:
  explicit BeforeAbruptExit(std::function<void()> action);
  BeforeAbruptExit(const BeforeAbruptExit&) = delete;
  BeforeAbruptExit& operator=(const BeforeAbruptExit&) = delete;
  ~BeforeAbruptExit();

 private:
  std::function<void()> action_;
};

/// Raised by the first SIGINT, SIGTERM or SIGHUP, before any action runs, and never lowered.
const Flag& interruption();

}  // namespace primeherd
