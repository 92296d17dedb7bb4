#pragma once
// What every call of the library has in common: its options, and how it is watched.

#include <primeherd.h>

#include <chrono>

#include "common/library/caller_state.hpp"
#include "common/sieve/sieve.hpp"

namespace primeherd::library {

/// The progress function has cancelled the call.
struct Cancelled {};

/// A caller's options, checked.
class Call {
 public:
  /// Accepts null. Throws InputError.
  explicit Call(const primeherd_options* options);

  /// Names the thread that waits for the call. It must precede `run` and `report`, each time that the library
  /// is entered.
  void serve(CallerState& caller) { caller_ = &caller; }

  /// With the defaults filled in. Finding out what the system allows takes longer than a brief computation,
  /// so that gets one thread and the least memory.
  SieveOptions resources(bool is_brief);

  /// Runs work that reports to `progress`, as the stretch of the call from one fraction to another. Throws
  /// Cancelled, or what the work throws.
  ///
  /// The progress function must run on the calling thread, and the kernels block theirs. So unless the work
  /// is brief, or nobody watches, it gets a thread of its own. If the system allows no more, it runs
  /// unwatched.
  void run(bool is_brief, Progress& progress, const std::function<void()>& work, double from = 0,
           double to = 1);

  /// Calls the progress function if that is due. Throws Cancelled.
  void report(double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  primeherd_options options_{};
  CallerState* caller_ = nullptr;
  Clock::time_point next_report_;
  double reported_ = 0;
};

}  // namespace primeherd::library
